//! The `kindred` command.

#[global_allocator]
static ALLOCATOR: kindred::MeteredAllocator = kindred::MeteredAllocator;

fn main() -> std::process::ExitCode {
    kindred::cli::run()
}
