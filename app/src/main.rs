//! The `quoin` program.

mod allocator;
mod channel;
mod cli;
mod export;
mod token;
#[cfg(feature = "window")]
mod window;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> std::process::ExitCode {
    // Clearing huge pages costs a single pass up to a tenth of its time. Where saves are followed, they pay.
    #[cfg(target_os = "linux")]
    if std::env::args_os().nth(1).is_some_and(|command| command == "tex") {
        _ = rustix::thread::disable_transparent_huge_pages(true);
    }
    cli::run(std::env::args_os().skip(1).collect())
}
