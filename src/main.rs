//! The `fractour` program.

fn main() -> std::process::ExitCode {
    // A fault is caught, and reported with the shape or the command that it hit.
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    fractour::main(&fractour::Registry::new(), std::env::args_os())
}
