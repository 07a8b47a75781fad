//! The incremental store.
