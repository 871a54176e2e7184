//! Writing to the terminal and to files. Commands use these, never `println!`, which panics on a
//! closed pipe.

use std::fs;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use miette::{GraphicalReportHandler, GraphicalTheme, Result, miette};

/// Lets `write` fill standard output. A reader that stops early, as `head` does, is no error.
pub(crate) fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    match buffered(io::stdout().lock(), write) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(miette!("cannot write to standard output: {error}"))
        }
        _ => Ok(()),
    }
}

/// Writes `text` to standard output as it is.
pub(crate) fn print(text: &str) -> Result<()> {
    to_stdout(|out| out.write_all(text.as_bytes()))
}

/// Writes a line to standard error. Control characters in it cannot steer the terminal.
pub(crate) fn note(line: &str) {
    let harmless = |c: char| {
        if c.is_control() && c != '\n' && c != '\t' {
            '\u{fffd}'
        } else {
            c
        }
    };
    // With the stream closed there is nobody to tell.
    writeln!(
        io::stderr(),
        "{}",
        line.chars().map(harmless).collect::<String>()
    )
    .ok();
}

/// Writes an error to standard error, with the lines of input that it points at.
pub(crate) fn error(report: &miette::Report) {
    // No wrapping, so that a path or a formula can be copied and searched for.
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor())
        .with_wrap_lines(false);
    let mut text = String::new();
    if handler.render_report(&mut text, report.as_ref()).is_err() {
        text = report.to_string();
    }
    note(&format!("error: {}", text.trim().trim_start_matches("× ")));
}

/// Whether standard output should be coloured, by the conventions `NO_COLOR` and `CLICOLOR_FORCE`.
pub(crate) fn wants_colour() -> bool {
    let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty() && value != "0");
    let dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    !set("NO_COLOR") && (set("CLICOLOR_FORCE") || (io::stdout().is_terminal() && !dumb))
}

/// Lets `write` fill the file at `path`, which changes only if all goes well. A link, a device or a
/// stream is written to, and never replaced.
pub(crate) fn to_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    fill(path, write).map_err(|error| miette!("cannot write {}: {error}", path.display()))
}

/// Writes `text` to the file at `path`, whole or not at all.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<()> {
    to_file(path, |out| out.write_all(text.as_bytes()))
}

/// Makes a folder and those above it, unless it is there.
pub(crate) fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path)
        .map_err(|error| miette!("cannot make the folder {}: {error}", path.display()))
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}

fn fill(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old
        .as_ref()
        .is_some_and(|old| system::is_open_as(old, io::stdout()))
    {
        return match buffered(io::stdout().lock(), write) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            result => result,
        };
    }
    if old
        .as_ref()
        .is_some_and(|old| system::is_open_as(old, io::stderr()))
    {
        return buffered(io::stderr().lock(), write);
    }
    if old.as_ref().is_some_and(|old| !old.is_file()) || names_a_descriptor(path) {
        return buffered(fs::File::options().append(true).open(path)?, write);
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let is_shared = path.is_symlink() || old.as_ref().is_some_and(system::has_other_names);
    let draft = (!is_shared).then(|| {
        tempfile::Builder::new()
            .prefix(".knotary-")
            .make_in(folder, |draft| fs::File::create_new(draft))
    });
    match (draft, old) {
        (Some(Ok(mut draft)), old) => {
            if let Some(old) = old {
                system::copy_owner(&old, draft.as_file());
                draft.as_file().set_permissions(old.permissions())?;
            }
            buffered(draft.as_file_mut(), write)?;
            draft.persist(path)?;
            Ok(())
        }
        (Some(Err(error)), None) => Err(error),
        // The file has other names, or its folder is closed to us. It is opened once all is known.
        _ => {
            let mut whole = Vec::new();
            write(&mut whole)?;
            fs::write(path, whole)
        }
    }
}

/// Whether `path` is, or links to, one such as `/dev/fd/3`, which the shell has opened already.
fn names_a_descriptor(path: &Path) -> bool {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let is_descriptor = |link: PathBuf| {
        let folder = link
            .parent()
            .and_then(|folder| fs::canonicalize(folder).ok());
        folder.is_some_and(|folder| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        })
    };
    std::iter::successors(Some(path.to_owned()), follow)
        .take(40)
        .any(is_descriptor)
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    pub fn is_open_as(file: &Metadata, stream: impl AsFd) -> bool {
        let open = stream
            .as_fd()
            .try_clone_to_owned()
            .and_then(|open| File::from(open).metadata());
        open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
    }

    pub fn has_other_names(file: &Metadata) -> bool {
        file.nlink() > 1
    }

    /// As far as this user may.
    pub fn copy_owner(old: &Metadata, new: &File) {
        fchown(new, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new, None, Some(old.gid())))
            .ok();
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata};

    pub fn is_open_as<S>(_: &Metadata, _: S) -> bool {
        false
    }

    pub fn has_other_names(_: &Metadata) -> bool {
        false
    }

    pub fn copy_owner(_: &Metadata, _: &File) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.txt");
        write_file(&path, "old").unwrap();
        let failed = to_file(&path, |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            Err(io::Error::other("disk full"))
        });
        assert!(
            failed
                .unwrap_err()
                .to_string()
                .contains("out.txt: disk full")
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
