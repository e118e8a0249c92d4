// jsonschema-baseline SCHEMA [--assert-formats] < NDJSON
// Validates each line with jsonschema-rs by its fastest route, which builds no tree and words no error.
// Like Sluice, it exits with 1 if a record is invalid, and with 2 if it could not check.

use std::error::Error;
use std::io::{BufRead, BufReader};
use std::process::ExitCode;

use jsonschema::json::JsonText;

fn are_all_valid() -> Result<bool, Box<dyn Error>> {
    let path = std::fs::canonicalize(std::env::args().nth(1).ok_or("no schema is named")?)?;
    let schema = serde_json::from_slice(&std::fs::read(&path)?)?;
    let validator = jsonschema::options_for::<JsonText>()
        .with_base_uri(format!("file://{}", path.display()))
        .should_validate_formats(std::env::args().any(|word| word == "--assert-formats"))
        .build(&schema)?;
    let mut input = BufReader::with_capacity(256 << 10, std::io::stdin().lock());
    let mut line = Vec::new();
    let mut all_valid = true;
    while input.read_until(b'\n', &mut line)? != 0 {
        all_valid &= validator.is_valid(JsonText::parse(&line)?.root());
        line.clear();
    }
    Ok(all_valid)
}

fn main() -> ExitCode {
    match are_all_valid() {
        Ok(all_valid) => ExitCode::from(u8::from(!all_valid)),
        Err(failure) => {
            eprintln!("{failure}");
            ExitCode::from(2)
        }
    }
}
