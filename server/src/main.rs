use std::process::ExitCode;

fn main() -> ExitCode {
    yuejizuo::cli::run()
}
