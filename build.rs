#[path = "link/order.rs"]
mod order;

fn main() {
    // These folders are built into the binary, and cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=testcases");
    println!("cargo::rerun-if-changed=fixtures");
    // Cases run on the main thread, which has 8 MiB of stack on Linux and macOS, and only one on Windows.
    if is_set("CARGO_CFG_TARGET_OS", "windows") {
        let is_msvc = is_set("CARGO_CFG_TARGET_ENV", "msvc");
        println!("cargo::rustc-link-arg-bins={}{}", if is_msvc { "/STACK:" } else { "-Wl,--stack," }, 8 << 20);
    }
    if is_set("CARGO_CFG_TARGET_OS", "linux")
        && is_set("PROFILE", "release")
        && let Some(argument) = order::argument()
    {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

fn is_set(variable: &str, wanted: &str) -> bool {
    std::env::var(variable).is_ok_and(|value| value == wanted)
}
