//! Methods, header names and reason phrases.

use std::fmt;

use crate::wire::Text;

macro_rules! methods {
    ($($variant:ident $text:literal)*) => {
        /// Methods are an open set, and case matters.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum Method {
            $($variant,)*
            Other(Box<str>),
        }

        impl Method {
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $text,)*
                    Self::Other(text) => text,
                }
            }
        }

        impl From<&str> for Method {
            fn from(text: &str) -> Self {
                match text {
                    $($text => Self::$variant,)*
                    _ => Self::Other(text.into()),
                }
            }
        }
    };
}

methods! {
    Invite "INVITE" Ack "ACK" Bye "BYE" Cancel "CANCEL" Options "OPTIONS" Register "REGISTER" Prack "PRACK"
    Update "UPDATE" Info "INFO" Message "MESSAGE" Subscribe "SUBSCRIBE" Notify "NOTIFY" Publish "PUBLISH" Refer "REFER"
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Text for Method {
    fn write_to(&self, out: &mut String) {
        out.push_str(self.as_str());
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// Comma-separated values, on one line or several.
    List,
    /// One value, once.
    Single,
    /// One value a line, on any number of lines.
    Lines,
}

macro_rules! headers {
    ($($variant:ident $text:literal $shape:ident $($compact:literal)?,)*) => {
        /// The headers whose shape is known.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Header {
            $($variant,)*
        }

        impl Header {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            /// Looks up a full or compact name, in any case.
            pub fn find(name: &str) -> Option<Self> {
                Self::find_bytes(name.as_bytes())
            }

            pub(super) fn find_bytes(name: &[u8]) -> Option<Self> {
                $(if name == $text.as_bytes() {
                    return Some(Self::$variant);
                })*
                if let [letter] = name {
                    return match letter.to_ascii_lowercase() {
                        $($($compact => Some(Self::$variant),)?)*
                        _ => None,
                    };
                }
                [$(Self::$variant),*].into_iter().find(|header| header.as_str().as_bytes().eq_ignore_ascii_case(name))
            }

            fn shape(self) -> Shape {
                match self {
                    $(Self::$variant => Shape::$shape,)*
                }
            }
        }
    };
}

headers! {
    Via "Via" List b'v',
    From "From" Single b'f',
    To "To" Single b't',
    CallId "Call-ID" Single b'i',
    CSeq "CSeq" Single,
    Contact "Contact" List b'm',
    MaxForwards "Max-Forwards" Single,
    ContentLength "Content-Length" Single b'l',
    ContentType "Content-Type" Single b'c',
    Accept "Accept" List,
    AcceptContact "Accept-Contact" List b'a',
    AcceptEncoding "Accept-Encoding" List,
    AcceptLanguage "Accept-Language" List,
    AcceptResourcePriority "Accept-Resource-Priority" List,
    AlertInfo "Alert-Info" List,
    Allow "Allow" List,
    AllowEvents "Allow-Events" List b'u',
    AnswerMode "Answer-Mode" Single,
    Authorization "Authorization" Lines,
    CallInfo "Call-Info" List,
    ContentDisposition "Content-Disposition" Single,
    ContentEncoding "Content-Encoding" List b'e',
    ContentId "Content-ID" Single,
    ContentLanguage "Content-Language" List,
    Date "Date" Single,
    ErrorInfo "Error-Info" List,
    Event "Event" Single b'o',
    Expires "Expires" Single,
    FeatureCaps "Feature-Caps" List,
    HistoryInfo "History-Info" List,
    InfoPackage "Info-Package" Single,
    MinExpires "Min-Expires" Single,
    MinSe "Min-SE" Single,
    PAnswerState "P-Answer-State" Single,
    PAssertedIdentity "P-Asserted-Identity" List,
    PAssertedService "P-Asserted-Service" List,
    PAssociatedUri "P-Associated-URI" List,
    PPreferredIdentity "P-Preferred-Identity" List,
    PPreferredService "P-Preferred-Service" List,
    Path "Path" List,
    PrivAnswerMode "Priv-Answer-Mode" Single,
    ProxyAuthenticate "Proxy-Authenticate" Lines,
    ProxyAuthorization "Proxy-Authorization" Lines,
    ProxyRequire "Proxy-Require" List,
    RAck "RAck" Single,
    RSeq "RSeq" Single,
    Reason "Reason" List,
    RecordRoute "Record-Route" List,
    RecvInfo "Recv-Info" List,
    ReferTo "Refer-To" Single b'r',
    ReferredBy "Referred-By" Single b'b',
    RejectContact "Reject-Contact" List b'j',
    RequestDisposition "Request-Disposition" List b'd',
    Require "Require" List,
    ResourcePriority "Resource-Priority" List,
    RetryAfter "Retry-After" Single,
    Route "Route" List,
    Server "Server" Lines,
    ServiceRoute "Service-Route" List,
    SessionExpires "Session-Expires" Single b'x',
    SipETag "SIP-ETag" Single,
    SipIfMatch "SIP-If-Match" Single,
    Subject "Subject" Single b's',
    SubscriptionState "Subscription-State" Single,
    Supported "Supported" List b'k',
    Unsupported "Unsupported" List,
    UserAgent "User-Agent" Lines,
    Warning "Warning" List,
    WwwAuthenticate "WWW-Authenticate" Lines,
}

impl Header {
    /// Whether commas separate its values.
    pub fn is_list(self) -> bool {
        self.shape() == Shape::List
    }

    /// Whether a message may have it only once.
    pub fn is_single(self) -> bool {
        self.shape() == Shape::Single
    }

    /// Whether each of its values is an [`Address`](super::Address).
    pub fn holds_addresses(self) -> bool {
        use Header::*;
        matches!(
            self,
            From | To
                | Contact
                | Route
                | RecordRoute
                | Path
                | ServiceRoute
                | ReferTo
                | ReferredBy
                | PAssertedIdentity
                | PPreferredIdentity
                | PAssociatedUri
        )
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeaderSet([u64; 2]);

impl HeaderSet {
    #[inline]
    pub fn has(&self, header: Header) -> bool {
        self.0[header as usize / 64] >> (header as usize % 64) & 1 == 1
    }

    #[inline]
    pub fn add(&mut self, header: Header) {
        self.0[header as usize / 64] |= 1 << (header as usize % 64);
    }
}

/// Any header name. Functions take `Header::Via` and `"Via"` alike.
#[derive(Clone, Copy, Debug)]
pub enum Name<'a> {
    Known(Header),
    Other(&'a str),
}

impl<'a> Name<'a> {
    /// The full, usual spelling.
    pub fn as_str(self) -> &'a str {
        match self {
            Self::Known(header) => header.as_str(),
            Self::Other(name) => name,
        }
    }
}

impl PartialEq for Name<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Known(a), Self::Known(b)) => a == b,
            (Self::Other(a), Self::Other(b)) => a.eq_ignore_ascii_case(b),
            _ => false,
        }
    }
}

impl From<Header> for Name<'_> {
    fn from(header: Header) -> Self {
        Self::Known(header)
    }
}

impl<'a> From<&'a str> for Name<'a> {
    fn from(name: &'a str) -> Self {
        Header::find(name).map_or(Self::Other(name), Self::Known)
    }
}

impl<'a> From<&'a String> for Name<'a> {
    fn from(name: &'a String) -> Self {
        name.as_str().into()
    }
}

/// The usual phrase for a status code, or that of its class.
pub fn reason_phrase(status: u16) -> &'static str {
    match status {
        100 => "Trying",
        180 => "Ringing",
        181 => "Call Is Being Forwarded",
        182 => "Queued",
        183 => "Session Progress",
        202 => "Accepted",
        301 => "Moved Permanently",
        302 => "Moved Temporarily",
        400 => "Bad Request",
        401 => "Unauthorized",
        403 => "Forbidden",
        404 => "Not Found",
        405 => "Method Not Allowed",
        406 => "Not Acceptable",
        407 => "Proxy Authentication Required",
        408 => "Request Timeout",
        412 => "Conditional Request Failed",
        413 => "Request Entity Too Large",
        415 => "Unsupported Media Type",
        416 => "Unsupported URI Scheme",
        417 => "Unknown Resource-Priority",
        420 => "Bad Extension",
        421 => "Extension Required",
        422 => "Session Interval Too Small",
        423 => "Interval Too Brief",
        480 => "Temporarily Unavailable",
        481 => "Call/Transaction Does Not Exist",
        482 => "Loop Detected",
        483 => "Too Many Hops",
        486 => "Busy Here",
        487 => "Request Terminated",
        488 => "Not Acceptable Here",
        489 => "Bad Event",
        491 => "Request Pending",
        500 => "Server Internal Error",
        501 => "Not Implemented",
        502 => "Bad Gateway",
        503 => "Service Unavailable",
        504 => "Server Time-out",
        505 => "Version Not Supported",
        513 => "Message Too Large",
        600 => "Busy Everywhere",
        603 => "Decline",
        606 => "Not Acceptable",
        _ => match status / 100 {
            1 => "Progress",
            2 => "OK",
            3 => "Redirection",
            4 => "Request Failure",
            5 => "Server Failure",
            _ => "Global Failure",
        },
    }
}
