//! The `facetcut` program.

fn main() -> std::process::ExitCode {
    facetcut::cli::main(&facetcut::Registry::builtin())
}
