//! Packs the CMU Pronouncing Dictionary, and learns letter-to-sound rules from it.

#[path = "../src/english/alignment.rs"]
mod alignment;
#[path = "../src/english/context.rs"]
mod context;
mod locate;
mod pack;
#[path = "../src/english/phone.rs"]
#[allow(dead_code, reason = "the library uses the rest")]
mod phone;
mod train;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use phone::Phone;

/// One pronunciation of a word.
struct Entry<'a> {
    word: &'a [u8],
    phones: Vec<Phone>,
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=sung.dict");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let (cmudict, sung) = (fs::read_to_string(locate::cmudict(&out)?)?, fs::read_to_string("sung.dict")?);

    let mut entries: Vec<Entry> = parse(&sung).chain(parse(&cmudict)).collect();
    // The sort is stable, so a word's sung pronunciation stays first.
    entries.sort_by_key(|entry| entry.word);
    let (blocks, offsets) = pack::front_coded(&entries);
    fs::write(out.join("dictionary.bin"), blocks)?;
    fs::write(out.join("offsets.bin"), offsets)?;

    entries.dedup_by_key(|entry| entry.word);
    entries.retain(|entry| !context::is_held_out(entry.word));
    Ok(fs::write(out.join("tree.bin"), train::decision_tree(&entries))?)
}

/// Reads lines such as `read(2) R IY1 D # comment`. Words with more than letters and apostrophes are left out.
fn parse(text: &str) -> impl Iterator<Item = Entry<'_>> {
    text.lines().filter_map(|line| {
        let (word, phones) = line.split('#').next()?.split_once(' ')?;
        let word = word.split('(').next()?.as_bytes();
        let phones = Phone::sequence(&phones.to_ascii_lowercase());
        word.iter().all(|letter| matches!(letter, b'a'..=b'z' | b'\'')).then_some(Entry { word, phones })
    })
}
