//! The words that a contract shares with the monitor that applies it. describe/contract-glossary.yaml explains each.

macro_rules! terms {
    ($(#[$note:meta])* $name:ident { $($variant:ident = $word:literal,)* }) => {
        $(#[$note])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            /// In the order of their numbers.
            pub const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant),)*];
        }
    };
}

terms! {
    /// What a message from the device is, by the situation in which it comes.
    MessageKind {
        GroupInvite = "group-invite",
        PrivateInvite = "private-invite",
        RegroupedInvite = "regrouped-invite",
        OnwardInvite = "onward-invite",
        RadioInvite = "radio-invite",
        ClientInvite = "client-invite",
        PriorityReInvite = "priority-re-invite",
        FocusAnswer = "focus-answer",
        ChatAnswer = "chat-answer",
        RegroupedAnswer = "regrouped-answer",
        ConstituentAnswer = "constituent-answer",
        RadioAnswer = "radio-answer",
        RadioProgress = "radio-progress",
        RadioReInvite = "radio-re-invite",
        RadioChangeAnswer = "radio-change-answer",
        RadioMessage = "radio-message",
        RadioBye = "radio-bye",
        ClientAnswer = "client-answer",
        PriorityAnswer = "priority-answer",
        Refusal = "refusal",
        PriorityRefusal = "priority-refusal",
        Notification = "notification",
        Receipt = "receipt",
        ClientMessage = "client-message",
        FocusInfo = "focus-info",
        Publish = "publish",
        Subscribe = "subscribe",
        Notify = "notify",
    }
}

terms! {
    /// A variable of a contract. Its number is its `CaptureId`.
    Fact {
        Caller = "caller",
        CallerClient = "caller-client",
        CallerOrganisation = "caller-organisation",
        OriginatedBy = "originated-by",
        User = "user",
        UserServer = "user-server",
        Group = "group",
        GroupKind = "group-kind",
        GroupServer = "group-server",
        TemporaryGroup = "temporary-group",
        TemporaryServer = "temporary-server",
        OwnServer = "own-server",
        PublicationId = "p-id",
    }
}
