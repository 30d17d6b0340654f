//! Readers and writers of 303 pattern files.
