//! The `quoin` program.

mod channel;
mod cli;
mod export;
mod token;
#[cfg(feature = "window")]
mod window;

/// Typesetting makes and frees millions of small nodes, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os().skip(1).collect())
}
