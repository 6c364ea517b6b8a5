//! Message bytes in JSON: a string when they are UTF-8, otherwise `{"base64": ...}`.

use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredBytes {
    Text(String),
    Binary { base64: String },
}

pub fn serialize<S: Serializer>(bytes: &Bytes, serializer: S) -> Result<S::Ok, S::Error> {
    match std::str::from_utf8(bytes) {
        Ok(text) => serializer.serialize_str(text),
        Err(_) => StoredBytes::Binary { base64: BASE64_STANDARD.encode(bytes) }.serialize(serializer),
    }
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Bytes, D::Error> {
    match StoredBytes::deserialize(deserializer)? {
        StoredBytes::Text(text) => Ok(text.into()),
        StoredBytes::Binary { base64 } => BASE64_STANDARD.decode(base64).map(Bytes::from).map_err(D::Error::custom),
    }
}
