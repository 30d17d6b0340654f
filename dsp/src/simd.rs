//! The choice of vector instructions, made at run time.

use fearless_simd::Level;

/// Runs `$body` compiled for a path. Unlike `fearless_simd::dispatch` it has no copy for SSE4.2, which would add to
/// every build and gain nothing over SSE2.
macro_rules! on_path {
    ($path:expr, $simd:ident => $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        match $path.level {
            fearless_simd::Level::Avx512($simd) => $body,
            fearless_simd::Level::Avx2($simd) => $body,
            fearless_simd::Level::Sse2($simd) => $body,
            _ => {}
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!($path.level, $simd => $body)
    }};
}
pub(crate) use on_path;

/// A set of vector instructions that this machine can run.
#[derive(Clone, Copy, Debug)]
pub struct Simd {
    name: &'static str,
    pub(crate) level: Level,
}

impl Simd {
    /// Every path that this machine can run, the fastest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let paths = [
            ("avx512", best.as_avx512().map(Level::Avx512)),
            ("avx2", best.as_avx2().map(Level::Avx2)),
            ("sse2", best.as_sse2().map(Level::Sse2)),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let paths = [(if cfg!(target_arch = "aarch64") { "neon" } else { "portable" }, Some(best))];
        paths.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    /// The name that the environment variable `MORDANT_SIMD` selects it by.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The path that `MORDANT_SIMD` names if this machine has it, and otherwise the fastest.
    pub(crate) fn preferred() -> Self {
        let paths = Self::available();
        let wanted = std::env::var("MORDANT_SIMD").unwrap_or_default();
        paths.iter().copied().find(|path| path.name == wanted).unwrap_or(paths[0])
    }
}
