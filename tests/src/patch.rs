//! Settings, as a user would type them into a host.

/// Parameters by name, each with its text.
pub type Patch<'a> = &'a [(&'a str, &'a str)];

/// Every addition to the plain voice at once.
pub const EVERYTHING_ON: Patch = &[
    ("Circuit", "on"),
    ("Ladder Drive", "60 %"),
    ("Resonance Boost", "30 %"),
    ("Amp Sustain", "30 %"),
    ("Key Tracking", "50 %"),
    ("Filter FM", "20 %"),
    ("Sub Osc", "40 %"),
    ("Distortion", "tube"),
    ("Delay Level", "50 %"),
    ("Delay Time", "1/16"),
    ("Ping-Pong", "on"),
    ("Limiter", "on"),
];
