//! The side of the channel that a window keeps open.

use std::{
    fs,
    hash::{BuildHasher, RandomState},
    io,
    path::{Path, PathBuf},
    sync::{Arc, Weak},
    thread,
    time::Duration,
};

use super::{
    Message, Reply, SOCKET_ENDING, receive, send,
    system::{self, UnixStream},
};

#[cfg(unix)]
use std::os::unix::net::UnixListener;
#[cfg(windows)]
use uds_windows::UnixListener;

/// How long a client may take to say what it wants.
const PATIENCE: Duration = Duration::from_secs(5);
/// Accepting fails while the process is out of file descriptors.
const RETRY_AFTER: Duration = Duration::from_millis(200);

type RequestHandler = dyn Fn(Message) -> Reply + Send + Sync;

/// Listens until it is dropped.
pub struct Server {
    socket: PathBuf,
    /// The listening thread ends when it finds this gone.
    answer: Option<Arc<RequestHandler>>,
}

impl Server {
    /// `answer` is called on a thread of its own for each request.
    pub fn start(folder: &Path, answer: impl Fn(Message) -> Reply + Send + Sync + 'static) -> io::Result<Server> {
        system::make_private(folder)?;
        // Process numbers repeat between sandboxes that share the folder.
        let draft = folder.join(format!("{:012x}", RandomState::new().hash_one(std::process::id()) >> 16));
        let listener = UnixListener::bind(&draft)?;
        // Only now does it get the name that clients look for: before it listened, they would have taken it for stale.
        let socket = draft.with_extension(SOCKET_ENDING);
        fs::rename(draft, &socket)?;
        let answer: Arc<RequestHandler> = Arc::new(answer);
        let weak = Arc::downgrade(&answer);
        let server = Server { socket, answer: Some(answer) };
        thread::Builder::new().name("channel".into()).spawn(move || listen(&listener, &weak))?;
        Ok(server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.answer = None;
        _ = UnixStream::connect(&self.socket);
        _ = fs::remove_file(&self.socket);
    }
}

fn listen(listener: &UnixListener, answer: &Weak<RequestHandler>) {
    for stream in listener.incoming() {
        let Some(answer) = answer.upgrade() else { return };
        match stream {
            Ok(stream) => _ = thread::Builder::new().spawn(move || serve(&stream, &*answer)),
            Err(_) => thread::sleep(RETRY_AFTER),
        }
    }
}

fn serve(stream: &UnixStream, answer: &RequestHandler) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    send(stream, &answer(receive(stream)?))
}
