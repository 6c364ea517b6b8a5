//! The LMR control protocol and its adapters.
