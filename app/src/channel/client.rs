//! The side of the channel that asks.

use std::{fs, io, path::Path, thread, time::Duration};

use super::{Message, Reply, SOCKET_ENDING, receive, send, system};

/// A suspended window accepts connections and never answers.
const PATIENCE: Duration = Duration::from_secs(8);
/// A window that is to be raised waits for no run, and the user waits for a window.
const PATIENCE_TO_RAISE: Duration = Duration::from_secs(1);

/// One result for each window that listens in `folder`. The sockets of windows that were killed are removed.
pub fn ask_all(folder: &Path, request: &Message) -> io::Result<Vec<io::Result<Reply>>> {
    system::make_private(folder)?;
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let sockets = paths.filter(|path| path.extension().is_some_and(|ending| ending == SOCKET_ENDING));
    Ok(thread::scope(|scope| {
        let asking: Vec<_> = sockets.map(|socket| scope.spawn(move || ask(&socket, request).transpose())).collect();
        asking.into_iter().filter_map(|thread| thread.join().ok()?).collect()
    }))
}

/// `None` if the window has gone.
fn ask(socket: &Path, request: &Message) -> io::Result<Option<Reply>> {
    let stream = match system::UnixStream::connect(socket) {
        Err(error) if matches!(error.kind(), io::ErrorKind::ConnectionRefused | io::ErrorKind::NotFound) => {
            _ = fs::remove_file(socket);
            return Ok(None);
        }
        stream => stream?,
    };
    stream.set_read_timeout(Some(if matches!(request, Message::Show(_)) { PATIENCE } else { PATIENCE_TO_RAISE }))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    send(&stream, request)?;
    receive(&stream).map(Some)
}
