//! The `quoin` program.

mod allocator;
mod channel;
mod cli;
mod editor_link;
mod export;
mod lsp;
mod remembered;
mod shown_pages;
mod token;
#[cfg(feature = "window")]
mod window;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> std::process::ExitCode {
    allocator::limit_system_heaps();
    cli::run(std::env::args_os().collect())
}
