//! Tests of the built bundles in real hosts.
