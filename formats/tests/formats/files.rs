use std::fs;
use std::io::Write;

use mordant_formats::file::{Draft, read_limited, write_atomically};

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("line.303");
    write_atomically(&path, b"old").unwrap();
    let mut draft = Draft::new(&path).unwrap();
    draft.write_all(b"half").unwrap();
    assert_eq!(read_limited(&path).unwrap(), b"old");
    drop(draft);
    assert_eq!(read_limited(&path).unwrap(), b"old");
    write_atomically(&path, b"new").unwrap();
    assert_eq!(read_limited(&path).unwrap(), b"new");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let (missing, locked) = (folder.path().join("none").join("line.303"), folder.path().join("locked.303"));
    fs::write(&locked, "old").unwrap();
    let mut permissions = fs::metadata(&locked).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&locked, permissions).unwrap();
    for (error, path, cause) in [
        (read_limited(&missing).unwrap_err(), missing.as_path(), "cannot read"),
        (read_limited(folder.path()).unwrap_err(), folder.path(), "it is a folder"),
        (write_atomically(&missing, b"").unwrap_err(), &missing, "its folder does not exist"),
        (write_atomically(folder.path(), b"").unwrap_err(), folder.path(), "it is a folder"),
        (write_atomically(&locked, b"").unwrap_err(), &locked, "read-only"),
    ] {
        assert!(
            error.message().contains(path.to_str().unwrap()) && error.message().contains(cause),
            "{error}"
        );
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [real, link, plain, new] = ["real", "link", "plain", "new"].map(|name| folder.path().join(name));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    write_atomically(&link, b"new").unwrap();
    assert_eq!((link.is_symlink(), fs::read(&real).unwrap(), mode(&real)), (true, b"new".to_vec(), 0o640));
    fs::write(&plain, "").unwrap();
    write_atomically(&new, b"").unwrap();
    assert_eq!(mode(&new), mode(&plain));
}
