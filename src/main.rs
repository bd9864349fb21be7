//! The `kindred` command.

fn main() -> std::process::ExitCode {
    kindred::cli::run()
}
