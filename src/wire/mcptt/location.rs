//! A location report (TS 24.379 F.3).

use super::{content_type, namespace};
use crate::wire::body::NewPart;
use crate::wire::xml::Element;

/// A point, coded in three bytes each way as in TS 23.032.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub emergency: bool,
    pub longitude: u32,
    pub latitude: u32,
}

impl Location {
    /// Cases judge a location as XML, so only tests read one back.
    #[cfg(any(test, fuzzing))]
    pub fn of(message: &crate::wire::sip::Message) -> Option<Self> {
        let root = Element::parse(crate::wire::body::find(message, content_type::LOCATION)?).ok()?;
        let report = root.child("Report")?;
        let point = report.child("CurrentLocation")?.child("CurrentCoordinate")?;
        let coordinate =
            |name| point.child(name).and_then(|axis| axis.child("threebytes").unwrap_or(axis).value().parse().ok());
        let emergency = report.attribute("ReportType") == Some("Emergency");
        Some(Self { emergency, longitude: coordinate("longitude")?, latitude: coordinate("latitude")? })
    }

    pub fn to_part(self) -> NewPart {
        let new = |name| Element::new(namespace::LOCATION, name);
        let axis = |name, value: u32| new(name).with_child(new("threebytes").with_text(value.to_string()));
        let point = new("CurrentCoordinate")
            .with_children([axis("longitude", self.longitude), axis("latitude", self.latitude)]);
        let report = new("Report")
            .with_attribute("ReportType", if self.emergency { "Emergency" } else { "NonEmergency" })
            .with_child(new("CurrentLocation").with_child(point));
        NewPart::new(content_type::LOCATION, new("location-info").with_child(report).to_document())
    }
}
