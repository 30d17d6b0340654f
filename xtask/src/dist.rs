//! `cargo xtask dist`: a release archive for one platform.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::cmd;

use crate::bundle::{self, Profile, WITH_STANDALONE};
use crate::project::Project;
use crate::target::Target;
use crate::{licences, setup};

/// The name of the archive for `target`, and of the one folder in it.
pub fn name(target: Target) -> String {
    format!("mordant-{}-{}-{}", env!("CARGO_PKG_VERSION"), target.os(), target.architecture())
}

/// Builds everything for `target`, packs it, and returns the archive's path.
pub fn archive(project: &Project, target: Target) -> Result<PathBuf> {
    let shell = &project.shell;
    let folder = project.target_dir.join("dist").join(name(target));
    shell.remove_path(&folder)?;
    if target.os() == "linux" {
        setup::system_packages(project, &[setup::STANDALONE])?;
    }

    let outputs = bundle::compile(project, target, Profile::Release, WITH_STANDALONE)?;
    let bundles = bundle::wrap(project, target, &outputs, &folder)?;
    if target == Target::UniversalMacos {
        // The bundler signs them, but does not tell when that fails.
        cmd!(shell, "codesign --verify --strict").args([bundles.clap(), bundles.vst3()]).run()?;
    }
    add_program(project, target, &outputs, "mordant-standalone", &folder)?;
    // Built apart from the plugin, so that it holds no editor.
    let outputs = bundle::compile(project, target, Profile::Release, &["--package", "mordant-cli"])?;
    add_program(project, target, &outputs, "mordant", &folder)?;
    shell.copy_file("LICENSE", folder.join("LICENSE.txt"))?;
    shell.copy_file("docs/install.md", folder.join("INSTALL.md"))?;
    shell.write_file(folder.join("THIRD-PARTY-LICENSES.txt"), licences::notices(project, target)?)?;

    let archive = pack(project, target, &folder)?;
    println!("{}", archive.display());
    Ok(archive)
}

fn add_program(
    project: &Project,
    target: Target,
    outputs: &[PathBuf],
    name: &str,
    folder: &Path,
) -> Result<()> {
    let file = target.program(name);
    let builds: Vec<_> = outputs.iter().map(|output| output.join(&file)).collect();
    let program = folder.join(file);
    if target == Target::UniversalMacos {
        cmd!(project.shell, "lipo -create -output {program} {builds...}").run()?;
        return Ok(cmd!(project.shell, "codesign --force --sign - {program}").run()?);
    }
    Ok(project.shell.copy_file(&builds[0], program)?)
}

fn pack(project: &Project, target: Target, folder: &Path) -> Result<PathBuf> {
    let shell = &project.shell;
    let name = name(target);
    let archive = folder.with_added_extension(if target.os() == "linux" { "tar.gz" } else { "zip" });
    shell.remove_path(&archive)?;
    let _in_dist = shell.push_dir(folder.join(".."));
    let command = match (target, target.os()) {
        (Target::CrossWindows, _) => cmd!(shell, "zip --quiet --recurse-paths {archive} {name}"),
        (_, "macos") => cmd!(shell, "ditto -c -k --keepParent {name} {archive}"),
        (_, "windows") => {
            // Windows' own tar writes zip files. The one that Git puts on the PATH does not.
            let tar = Path::new(&shell.var("SystemRoot")?).join(r"System32\tar.exe");
            cmd!(shell, "{tar} -a -c -f {archive} {name}")
        }
        _ => cmd!(shell, "tar --owner=0 --group=0 -czf {archive} {name}"),
    };
    command.run()?;
    Ok(archive)
}
