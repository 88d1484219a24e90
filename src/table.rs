//! Reads a CSV file by the names of its columns, as people and spreadsheets save it.

use std::path::{Path, PathBuf};

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::text::{self, FileError};

const MAX_FILE_SIZE: u64 = 256 * text::MIB;
const MAX_NUMBER: f64 = 1e7;

/// A table could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum TableError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}: the first line must name the columns: {columns}", path.display())]
    Header { path: PathBuf, columns: String },
    #[error("{}:{line}: {problem}", path.display())]
    Row {
        path: PathBuf,
        line: u64,
        problem: String,
    },
}

/// One row. Columns go by their place among those that were asked for.
pub struct Row<'a> {
    fields: Vec<&'a str>,
    places: &'a [Option<usize>],
}

impl Row<'_> {
    /// Whether the file has this column.
    pub fn has(&self, column: usize) -> bool {
        self.places[column].is_some()
    }

    /// The text in a column, which is empty if the file lacks it.
    pub fn text(&self, column: usize) -> &str {
        self.places[column].map_or("", |place| self.fields[place])
    }

    /// The number in a column, with a decimal point or comma, or else what is wrong with it.
    pub fn number(&self, column: usize) -> Result<f64, String> {
        let text = self.text(column);
        let number = text.trim().replace(',', ".").replace('−', "-").parse().ok();
        number
            .filter(|number: &f64| number.abs() <= MAX_NUMBER)
            .ok_or_else(|| format!("`{text:.80}` is not a number within ±{MAX_NUMBER}"))
    }
}

/// Gives each row to `take`, which may say what is wrong with it. The first `required` of the
/// `columns` must be there. One that is given as `t|time` may have either name.
pub fn read(
    file: &Path,
    columns: &[&str],
    required: usize,
    mut take: impl FnMut(Row) -> Result<(), String>,
) -> Result<(), TableError> {
    let csv = text::read(file, MAX_FILE_SIZE)?;
    let unreadable = |error: csv::Error| FileError::Read {
        path: file.into(),
        cause: error.into(),
    };
    // Spreadsheets that write a decimal comma part their columns with something else.
    let first_line = csv.trim_start().lines().next().unwrap_or_default();
    let separator = [b';', b'\t']
        .into_iter()
        .find(|mark| first_line.as_bytes().contains(mark))
        .unwrap_or(b',');
    let mut records = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(csv.as_bytes())
        .into_records()
        .filter(|row| !row.as_ref().is_ok_and(|row| row.as_slice().is_empty()));
    let header = records
        .next()
        .transpose()
        .map_err(unreadable)?
        .unwrap_or_default();
    let header = fields(&header);
    let place = |titles: &&str| {
        let place = |title| {
            header
                .iter()
                .position(|found| found.eq_ignore_ascii_case(title))
        };
        titles.split('|').find_map(place)
    };
    let places: Vec<_> = columns.iter().map(place).collect();
    if places[..required].contains(&None) {
        let usual = columns[..required]
            .iter()
            .flat_map(|titles| titles.split('|').next());
        return Err(TableError::Header {
            path: file.into(),
            columns: Vec::from_iter(usual).join(","),
        });
    }
    for record in records {
        let record = record.map_err(unreadable)?;
        let (fields, places) = (fields(&record), &places[..]);
        let outcome = if fields.len() == header.len() {
            take(Row { fields, places })
        } else {
            Err(format!(
                "{} values under {} columns",
                fields.len(),
                header.len()
            ))
        };
        outcome.map_err(|problem| TableError::Row {
            path: file.into(),
            line: line_of(&record, &csv),
            problem,
        })?;
    }
    Ok(())
}

/// A space after the separator hides a field's quotation marks from the reader.
fn fields(row: &StringRecord) -> Vec<&str> {
    row.iter().map(|field| field.trim_matches('"')).collect()
}

/// The reader places a row at the first of the blank lines above it.
fn line_of(row: &StringRecord, csv: &str) -> u64 {
    row.position().map_or(0, |start| {
        let rest = csv.bytes().skip(start.byte() as usize);
        start.line() + rest.take_while(|&byte| byte == b'\n').count() as u64
    })
}
