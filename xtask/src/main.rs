//! `cargo xtask`: builds, installs, tests, benchmarks and packages Mordant.

mod api;
mod bench;
mod bundle;
mod dist;
mod fit;
mod install;
mod licences;
mod macos_bundle;
mod platforms;
mod project;
mod setup;
mod target;
mod test;
mod wine;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use xshell::cmd;

use crate::bundle::Profile;
use crate::project::Project;
use crate::target::Target;

/// Builds, installs, tests, benchmarks and packages Mordant.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build both plugins, copy them to your plugin folders and check that they play
    Install,
    /// Build and start the standalone app
    Run {
        /// Options for the app; `cargo xtask run -- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Build Mordant.clap and Mordant.vst3 into target/bundled
    Bundle {
        /// The package that holds the plugin
        #[arg(value_parser = ["mordant"], default_value = "mordant")]
        package: String,
        /// Optimise. Without this the plugin is too slow for real use
        #[arg(long)]
        release: bool,
    },
    /// Run the lints and all tests, installing what they need
    Test,
    /// Check that programs written against the last release still compile
    Api,
    /// Measure speed and memory, and print the figures of docs/performance.md
    Bench {
        /// The parts to run; all of them by default
        parts: Vec<bench::Part>,
    },
    /// Play an hour of random notes, automation and edits through the built plugins (Linux)
    Soak {
        /// Options for the soak; `cargo xtask soak -- --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Record automation from the VST3's editor in Ardour 7, with the mouse, and check the export (Debian 12)
    Ardour {
        /// How many times in a row it must pass
        #[arg(long, default_value_t = 1)]
        runs: u32,
    },
    /// Fit the hardware model to a table of recorded levels, and print the scores of docs/hardware-scores.md
    #[command(disable_help_flag = true)]
    Fit {
        /// The table's path, and options; `cargo xtask fit --help` lists them
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Make a release archive in target/dist for each platform that this machine can build
    Dist {
        /// Leave out the Windows archive that Linux cross-compiles
        #[arg(long)]
        native_only: bool,
    },
    /// From Linux, prove the Linux and Windows archives and the NEON path, and type-check macOS
    Platforms {
        /// The checks to run; all of them by default
        checks: Vec<platforms::Check>,
    },
}

fn main() -> ExitCode {
    match perform(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn perform(task: Task) -> Result<()> {
    let project = &Project::open()?;
    match task {
        Task::Install => install::install(project),
        Task::Run { options } => run_standalone(project, &options),
        Task::Bundle { release, .. } => {
            let profile = if release { Profile::Release } else { Profile::Debug };
            let bundles = bundle::build(project, profile)?;
            println!("CLAP  {}\nVST3  {}", bundles.clap().display(), bundles.vst3().display());
            Ok(())
        }
        Task::Test => test::test(project),
        Task::Api => api::check(project),
        Task::Bench { parts } => bench::bench(project, &all_if_empty(parts)),
        Task::Soak { options } => test::soak(project, &options),
        Task::Ardour { runs } => test::ardour(project, runs),
        Task::Fit { options } => fit::fit(project, &options),
        Task::Dist { native_only } => {
            let mut targets = Target::buildable();
            targets.truncate(if native_only { 1 } else { targets.len() });
            targets.into_iter().try_for_each(|target| dist::archive(project, target).map(drop))
        }
        Task::Platforms { checks } => platforms::check(project, &all_if_empty(checks)),
    }
}

fn run_standalone(project: &Project, options: &[String]) -> Result<()> {
    setup::system_packages(project, &[setup::STANDALONE])?;
    let app = bundle::WITH_STANDALONE;
    Ok(cmd!(project.shell, "cargo run --release {app...} -- {options...}").run()?)
}

fn all_if_empty<T: clap::ValueEnum>(chosen: Vec<T>) -> Vec<T> {
    if chosen.is_empty() { T::value_variants().to_vec() } else { chosen }
}
