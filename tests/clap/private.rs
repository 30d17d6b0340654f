//! Tests that cannot share a process with others.

/// Declares a test that runs in a process of its own, on a private display.
macro_rules! private_test {
    (fn $name:ident() $body:block) => {
        #[test]
        fn $name() {
            if mordant_tests::desktop::is_private() $body else {
                let (_, module) = module_path!().split_once("::").unwrap();
                let name = format!("{module}::{}", stringify!($name));
                mordant_tests::desktop::relaunch_privately(["--exact", &name, "--quiet"]).unwrap();
            }
        }
    };
}

pub(crate) use private_test;
