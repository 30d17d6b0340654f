//! `cargo xtask install`: from a fresh checkout to plugins that a DAW finds.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::cmd;

use crate::bundle::{self, Bundles, Profile};
use crate::project::Project;

/// Builds and installs both bundles, then plays the installed CLAP.
pub fn install(project: &Project) -> Result<()> {
    let [clap_folder, vst3_folder] = plugin_folders()?;
    let (clap, vst3) = (Bundles(clap_folder).clap(), Bundles(vst3_folder).vst3());
    let built = bundle::build(project, Profile::Release)?;
    bundle::replace(project, &built.clap(), &clap)?;
    bundle::replace(project, &built.vst3(), &vst3)?;

    let wav = project.target_dir.join("mordant-demo.wav");
    cmd!(project.shell, "cargo run --quiet --package mordant-tests --bin play -- {clap} {wav}")
        .run()
        .context("the plugins were copied, but the installed CLAP does not play")?;

    println!("\nMordant is installed. Rescan plugins in your DAW and add it to an instrument track.\n");
    println!("  CLAP            {}", clap.display());
    println!("  VST3            {}", vst3.display());
    println!("  A factory line  {}", wav.display());
    Ok(())
}

/// The per-user CLAP and VST3 folders, as the two standards name them.
fn plugin_folders() -> Result<[PathBuf; 2]> {
    let home = env::home_dir().context("cannot find your home folder")?;
    let common = match env::consts::OS {
        "macos" => home.join("Library/Audio/Plug-Ins"),
        "windows" => env::var_os("LOCALAPPDATA")
            .map_or_else(|| home.join(r"AppData\Local"), PathBuf::from)
            .join(r"Programs\Common"),
        _ => return Ok([home.join(".clap"), home.join(".vst3")]),
    };
    Ok([common.join("CLAP"), common.join("VST3")])
}
