//! `cargo xtask`: builds the bundles.

fn main() -> anyhow::Result<()> {
    let arguments = "bundle -p descant-shifter -p descant-choir -p descant-harmonizer --release";
    nice_plug_xtask::main_with_args("cargo xtask", arguments.split(' ').map(String::from))
}
