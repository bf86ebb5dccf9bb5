use std::{fs, path::Path};

use super::{system::UnixStream, *};

fn replies(folder: &Path, line: usize) -> Vec<Reply> {
    let request = Request { file: "/a b/é.tex".into(), line, column: None };
    ask_all(folder, &Message::Show(request)).unwrap().into_iter().map(Result::unwrap).collect()
}

fn window_with_line(folder: &Path, line: usize) -> Server {
    Server::start(folder, move |message| {
        if matches!(message, Message::Show(request) if request.line == line) {
            Reply::Shown
        } else {
            Reply::NotInDocument
        }
    })
    .unwrap()
}

#[test]
fn every_open_window_is_asked() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("quoin");
    assert_eq!(replies(&folder, 1), []);
    let (first, second) = (window_with_line(&folder, 1), window_with_line(&folder, 2));
    let both = replies(&folder, 2);
    assert!(both.len() == 2 && both.contains(&Reply::Shown) && both.contains(&Reply::NotInDocument), "{both:?}");
    drop(second);
    assert_eq!(replies(&folder, 2), [Reply::NotInDocument]);
    drop(first);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_silent_or_garbled_client_holds_nobody_up() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("quoin");
    let _window = window_with_line(&folder, 1);
    let socket = fs::read_dir(&folder).unwrap().next().unwrap().unwrap().path();
    let _silent = UnixStream::connect(&socket).unwrap();
    UnixStream::connect(&socket).unwrap().write_all(b"\xff{\n").unwrap();
    assert_eq!(replies(&folder, 1), [Reply::Shown]);
}

#[cfg(unix)]
#[test]
fn a_stale_socket_is_removed() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("quoin");
    let _window = window_with_line(&folder, 1);
    let stale = folder.join("killed.sock");
    drop(std::os::unix::net::UnixListener::bind(&stale).unwrap());
    // A process that another test is starting holds the listener until it has begun.
    while UnixStream::connect(&stale).is_ok() {
        std::thread::yield_now();
    }
    assert_eq!(replies(&folder, 1), [Reply::Shown]);
    assert!(!stale.exists());
}

#[cfg(unix)]
#[test]
fn a_folder_that_others_can_enter_is_refused() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let home = tempfile::tempdir().unwrap();
    let (folder, link) = (home.path().join("quoin"), home.path().join("link"));
    let refusal = |folder| Server::start(folder, |_| Reply::Shown).err().map(|error| error.kind());
    assert_eq!(refusal(&folder), None);
    assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    symlink(&folder, &link).unwrap();
    assert_eq!(refusal(&link), Some(io::ErrorKind::PermissionDenied));
    fs::set_permissions(&folder, fs::Permissions::from_mode(0o755)).unwrap();
    assert_eq!(refusal(&folder), Some(io::ErrorKind::PermissionDenied));
    assert!(ask_all(&folder, &Message::Raise { raise: "/a".into() }).is_err());
}
