//! Reads a CSV file by the names of its columns, as people and spreadsheets save it.

use std::path::{Path, PathBuf};

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::text::{self, FileError};

const MAX_FILE_SIZE: u64 = 256 * text::MIB;
const MAX_NUMBER: f64 = 1e7;
/// The most lines of text above the names of the columns.
const MAX_LINES_ABOVE: usize = 50;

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
    titles: &'a [String],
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
            .ok_or_else(|| {
                let title = self.places[column].map_or("", |place| &self.titles[place]);
                match text {
                    "" => format!("the column `{title}` is empty; give it a number"),
                    _ => format!(
                        "`{text:.80}` is not a number within ±{MAX_NUMBER}, in the column `{title}`"
                    ),
                }
            })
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
    let Some(Header {
        start,
        titles,
        places,
    }) = Header::find(&csv, columns, required)
    else {
        let usual = columns[..required]
            .iter()
            .flat_map(|names| names.split('|').next());
        return Err(TableError::Header {
            path: file.into(),
            columns: Vec::from_iter(usual).join(","),
        });
    };
    let (lines_above, csv) = (csv[..start].matches('\n').count() as u64, &csv[start..]);
    for record in records(csv).skip(1) {
        let record = record.map_err(unreadable)?;
        let (fields, titles, places) = (fields(&record), &titles[..], &places[..]);
        let outcome = if fields.len() == titles.len() {
            take(Row {
                fields,
                titles,
                places,
            })
        } else {
            Err(format!(
                "{} values under {} columns",
                fields.len(),
                titles.len()
            ))
        };
        outcome.map_err(|problem| TableError::Row {
            path: file.into(),
            line: lines_above + line_of(&record, csv),
            problem,
        })?;
    }
    Ok(())
}

/// The line that names the columns.
struct Header {
    /// Where it starts in the file.
    start: usize,
    titles: Vec<String>,
    /// Where among those each column that was asked for is.
    places: Vec<Option<usize>>,
}

impl Header {
    /// The first line that has the `required` columns. A title, comments or Excel's `sep=;` may be
    /// above it.
    fn find(csv: &str, columns: &[&str], required: usize) -> Option<Self> {
        let starts = std::iter::once(0).chain(csv.match_indices('\n').map(|(end, _)| end + 1));
        let is_blank = |start: &usize| {
            csv[*start..]
                .lines()
                .next()
                .is_none_or(|line| line.trim().is_empty())
        };
        let mut starts = starts
            .filter(|start| !is_blank(start))
            .take(MAX_LINES_ABOVE + 1);
        starts.find_map(|start| {
            let record = records(&csv[start..]).next()?.ok()?;
            let titles = Vec::from_iter(fields(&record).into_iter().map(String::from));
            let place = |name| {
                titles
                    .iter()
                    .position(|title| title.eq_ignore_ascii_case(name))
            };
            let places =
                Vec::from_iter(columns.iter().map(|names| names.split('|').find_map(place)));
            (!places[..required].contains(&None)).then_some(Self {
                start,
                titles,
                places,
            })
        })
    }
}

/// The rows that hold anything, parted as the first line is.
fn records(csv: &str) -> impl Iterator<Item = csv::Result<StringRecord>> {
    // Spreadsheets that write a decimal comma part their columns with something else.
    let first_line = csv.lines().next().unwrap_or_default();
    let separator = [b';', b'\t']
        .into_iter()
        .find(|mark| first_line.as_bytes().contains(mark))
        .unwrap_or(b',');
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(csv.as_bytes())
        .into_records()
        .filter(|row| !row.as_ref().is_ok_and(|row| row.as_slice().is_empty()))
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
