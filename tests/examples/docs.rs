//! Rewrites the manual's parameter tables. `cargo xtask docs` runs this.

fn main() -> std::io::Result<()> {
    descant_tests::manual::fresh_pages().into_iter().try_for_each(|(path, text)| std::fs::write(path, text))
}
