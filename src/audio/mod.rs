//! Speech: codecs, recordings and scoring.
