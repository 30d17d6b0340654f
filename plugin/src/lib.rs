//! Mordant, a TB-303 style instrument.
