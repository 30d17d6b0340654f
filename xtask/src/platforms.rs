//! `cargo xtask platforms`: what a Linux machine can prove about each platform's release.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{TempDir, cmd};

use crate::bundle::{self, Bundles, Profile};
use crate::project::Project;
use crate::target::{self, MACOS_ARM, Target};
use crate::{dist, setup};

/// The oldest glibc that docs/install.md promises to run on.
const OLDEST_GLIBC: (u32, u32) = (2, 35);
const PLAYER_ARGS: &[&str] = &["--package", "mordant-tests", "--bin", "play"];
const PATTERN: &str = "tests/fixtures/line.303";

/// One thing to prove.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Check {
    /// The unpacked Linux archive works outside the checkout, and needs no newer glibc than we say
    Linux,
    /// The unpacked Windows archive plays under Wine, and nulls against the Linux build
    Windows,
    /// The plugin, the app and the command type-check for Apple silicon
    Macos,
    /// `cargo install --git` of the last commit gives a working `mordant` command
    CargoInstall,
}

/// Runs `checks` and stops at the first that fails.
pub fn check(project: &Project, checks: &[Check]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "these checks run on Linux");
    checks.iter().try_for_each(|check| match check {
        Check::Linux => linux_archive(project),
        Check::Windows => windows_archive(project),
        Check::Macos => macos_types(project),
        Check::CargoInstall => cargo_install(project),
    })
}

fn linux_archive(project: &Project) -> Result<()> {
    let shell = &project.shell;
    let archive = dist::archive(project, Target::Native)?;
    let player = player(project, Target::Native)?;
    let scratch = scratch(project)?;
    let _outside = shell.push_dir(scratch.path());
    cmd!(shell, "tar -xzf {archive}").run()?;
    let unpacked = Bundles(scratch.path().join(dist::name(Target::Native)));
    let (clap, app, cli) =
        (unpacked.clap(), unpacked.0.join("mordant-standalone"), unpacked.0.join("mordant"));

    cmd!(shell, "{player} {clap} factory.wav").run()?;
    cmd!(shell, "{app} --help").ignore_stdout().run()?;
    command_works(project, &cli)?;
    let plugin_needs = cmd!(shell, "objdump -p {clap}").read()?;
    ensure!(
        !plugin_needs.contains("libasound") && !plugin_needs.contains("libjack"),
        "the plugin links audio libraries"
    );
    for file in [clap, app, cli] {
        let needed = newest_glibc(&cmd!(shell, "objdump -T {file}").read()?).context("no glibc symbols")?;
        println!("{} needs glibc {}.{}", file.display(), needed.0, needed.1);
        ensure!(needed <= OLDEST_GLIBC, "that is newer than the docs promise: release from an older system");
    }
    println!("Linux: the unpacked archive works");
    Ok(())
}

fn windows_archive(project: &Project) -> Result<()> {
    let shell = &project.shell;
    setup::system_packages(project, &[setup::WINE])?;
    let archive = dist::archive(project, Target::CrossWindows)?;
    let linux_clap = bundle::build(project, Profile::Release)?.clap();
    let linux_player = player(project, Target::Native)?;
    let windows_player = player(project, Target::CrossWindows)?;
    let scratch = scratch(project)?;
    let stand_in = scratch.path().join("bcryptprimitives.dll");
    cmd!(shell, "x86_64-w64-mingw32-gcc -shared -o {stand_in} xtask/wine/bcryptprimitives.c -ladvapi32")
        .run()?;

    let _outside = shell.push_dir(scratch.path());
    let _wine = [
        shell.push_env("WINEPREFIX", project.target_dir.join("wine")),
        shell.push_env("WINEPATH", scratch.path()),
        shell.push_env("WINEDEBUG", "-all"),
        // A new prefix would offer to download .NET and a browser engine.
        shell.push_env("WINEDLLOVERRIDES", "mscoree,mshtml="),
    ];
    let unpacked = dist::name(Target::CrossWindows);
    cmd!(shell, "unzip -q {archive}").run()?;
    cmd!(shell, "{linux_player} {linux_clap} linux.wav").run()?;
    let clap = format!(r"Z:{}/{unpacked}/Mordant.clap", scratch.path().display()).replace('/', r"\");
    cmd!(shell, "wine {windows_player} {clap} windows.wav --null-against linux.wav").run()?;
    cmd!(shell, "wine {unpacked}/mordant-standalone.exe --help").ignore_stdout().run()?;
    cmd!(shell, "wine {unpacked}/mordant.exe render line.303 -o line.wav").run()?;
    ensure!(shell.path_exists("line.wav"), "mordant.exe rendered nothing");
    println!("Windows: the unpacked archive works under Wine");
    Ok(())
}

fn macos_types(project: &Project) -> Result<()> {
    let (cargo, _) = target::cargo(project, "check", Some(MACOS_ARM))?;
    cargo.args(bundle::WITH_STANDALONE).args(["--package", "mordant-cli"]).run()?;
    println!("macOS: the types check for Apple silicon");
    Ok(())
}

fn cargo_install(project: &Project) -> Result<()> {
    let shell = &project.shell;
    let url = format!("file://{}", shell.current_dir().display());
    let scratch = scratch(project)?;
    let _outside = shell.push_dir(scratch.path());
    cmd!(shell, "cargo install --locked --git {url} --root . mordant-cli").run()?;
    command_works(project, &scratch.path().join("bin/mordant"))?;
    println!("cargo install: the command works");
    Ok(())
}

/// A folder outside the checkout that holds one pattern file.
fn scratch(project: &Project) -> Result<TempDir> {
    let scratch = project.shell.create_temp_dir()?;
    project.shell.copy_file(PATTERN, scratch.path())?;
    Ok(scratch)
}

fn player(project: &Project, target: Target) -> Result<PathBuf> {
    Ok(bundle::compile(project, target, Profile::Release, PLAYER_ARGS)?[0].join(target.program("play")))
}

fn command_works(project: &Project, mordant: &Path) -> Result<()> {
    let shell = &project.shell;
    cmd!(shell, "{mordant} convert line.303 -o line.syx").run()?;
    let text = cmd!(shell, "{mordant} show line.syx").read()?;
    ensure!(text == shell.read_file("line.303")?.trim_end(), "the pattern came back as:\n{text}");
    cmd!(shell, "{mordant} render line.303 -o line.wav").run()?;
    ensure!(shell.path_exists("line.wav"), "the command rendered nothing");
    Ok(())
}

/// The newest glibc version among the symbols that `objdump -T` lists.
fn newest_glibc(symbols: &str) -> Option<(u32, u32)> {
    let version = |line: &str| {
        let mut numbers = line.split_once("GLIBC_")?.1.split(|c: char| !c.is_ascii_digit());
        Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
    };
    symbols.lines().filter_map(version).max()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glibc_versions_compare_as_numbers() {
        let symbols = "DF *UND* (GLIBC_2.4) open\nDF *UND* (GLIBC_2.35) hypotf\nDF *UND* (GLIBC_2.2.5) free";
        assert_eq!(newest_glibc(symbols), Some((2, 35)));
        assert_eq!(newest_glibc("DF *UND* (GCC_3.0) _Unwind_Resume"), None);
    }
}
