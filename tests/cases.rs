//! Every shipped case as a test: against the profile in `IWFTEST_PROFILE`, or else the reference IWF.

fn main() -> std::process::ExitCode {
    iwftest::CargoTest::from_env().or_reference().run()
}
