//! A folder of converted files. Nothing is written until all of them have been made.

use std::collections::HashSet;
use std::fs;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};
use mordant_formats::file;

use crate::input::is_standard;

/// Leaves room for a number and an extension within any file system's limit.
const LONGEST_NAME: usize = 120;

/// Whether the output `path` is a folder, or is written as one.
pub fn is_meant(path: &Path) -> bool {
    !is_standard(path) && (path.is_dir() || path.to_string_lossy().ends_with(path::is_separator))
}

pub struct Folder<'a> {
    path: &'a Path,
    extension: &'a str,
    inputs: HashSet<PathBuf>,
    /// In lower case, as some file systems see names.
    taken: HashSet<String>,
    files: Vec<(PathBuf, Vec<u8>)>,
}

impl<'a> Folder<'a> {
    pub fn new(path: &'a Path, extension: &'a str, inputs: &[PathBuf]) -> Self {
        let inputs = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        Self { path, extension, inputs, taken: HashSet::new(), files: Vec::new() }
    }

    /// A path that is neither an input nor chosen before. `label` may come from a foreign file, so
    /// only its letters and digits are used.
    pub fn choose_path(&mut self, stem: &str, label: &str) -> PathBuf {
        let words =
            label.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut wanted = [stem].into_iter().chain(words).collect::<Vec<_>>().join("-");
        wanted.truncate(wanted.floor_char_boundary(LONGEST_NAME));
        let path = |name: &str| self.path.join(format!("{name}.{}", self.extension));
        let is_input = |name: &str| path(name).canonicalize().is_ok_and(|path| self.inputs.contains(&path));
        let (mut name, mut number) = (wanted.clone(), 1);
        while is_input(&name) || !self.taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{wanted}-{number}");
        }
        path(&name)
    }

    pub fn add(&mut self, path: PathBuf, bytes: Vec<u8>) {
        self.files.push((path, bytes));
    }

    pub fn write(self) -> Result<()> {
        fs::create_dir_all(self.path)
            .with_context(|| format!("cannot make the folder {}", self.path.display()))?;
        Ok(self.files.iter().try_for_each(|(path, bytes)| file::write_atomically(path, bytes))?)
    }
}
