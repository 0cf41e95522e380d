//! The one place where bytes become text.
//!
//! Whatever the file was saved as, a [`Source`] holds UTF-8 with `\n` line ends and no byte-order mark, and its lines
//! keep the numbers that an editor shows.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::allowance::Meter;
use crate::limits::{FREELY_UNPACKED_BYTES, MAX_FILE_BYTES, MAX_GZIP_RATIO};
use crate::{Allowance, InputError, Parsed, Warning};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// How much is read between two looks at the allowance.
const CHUNK_BYTES: usize = 1 << 20;

/// Text that has to be changed is held this many more times while that is done.
const COPIES_IN_DECODING: usize = 2;

const OTHER_CONTAINERS: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet"),
    (b"BZh91AY", "compressed with bzip2"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
];

/// Extensions that [`Source::stem`] removes. Others stay, since names such as `DSJC125.1` hold a dot.
const EXTENSIONS: [&str; 41] = [
    "adjlist", "atsp", "clq", "col", "csv", "dat", "dimacs", "dot", "edgelist", "edges", "el", "g6", "gexf", "gml",
    "gr", "graph", "graph6", "graphml", "gv", "gz", "hcp", "jobs", "json", "lgl", "lp", "metis", "mm", "mps", "mtx",
    "net", "rb", "rnd", "s6", "sif", "sparse", "toml", "tsp", "tsv", "txt", "wclq", "xml",
];

/// The decoded text of a file, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    warnings: Vec<Warning>,
    allowance: Allowance,
}

impl Source {
    /// Reads a file, or standard input if the path is `-`.
    ///
    /// # Errors
    /// If the file cannot be read, or for the reasons of [`from_bytes`](Self::from_bytes).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::read_within(path, Allowance::default())
    }

    /// As [`read`](Self::read). This reading, and every reader that is given the source, keeps to the allowance.
    ///
    /// # Errors
    /// Also if the allowance runs out.
    pub fn read_within(path: impl AsRef<Path>, allowance: Allowance) -> Result<Self, InputError> {
        let path = path.as_ref();
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "stdin".to_owned() } else { path.display().to_string() };
        let meter = &mut allowance.meter(&name, 0);
        let bytes = if is_stdin {
            read_capped(&name, io::stdin().lock(), MAX_FILE_BYTES, meter)?
        } else {
            read_file(&name, path, meter)?
        };
        Ok(Self::decode(&name, bytes, meter)?.within(allowance))
    }

    /// Decodes bytes: gzipped or not, in UTF-8, UTF-16 or, with a warning, Latin-1.
    ///
    /// # Errors
    /// If the bytes are no text, are a damaged gzip stream, or unpack to more than the [`limits`](crate::limits).
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, InputError> {
        let name = name.into();
        Self::decode(&name, bytes, &mut Allowance::default().meter(&name, 0))
    }

    fn decode(name: &str, mut bytes: Vec<u8>, meter: &mut Meter) -> Result<Self, InputError> {
        if bytes.starts_with(GZIP_MAGIC) {
            bytes = unpack(name, &bytes, meter)?;
        }
        if let Some((_, what)) = OTHER_CONTAINERS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
            return Err(InputError::new(name, format!("the file is {what}; save it as plain or gzipped text")));
        }

        let is_verbatim = bytes.is_ascii() && !bytes.contains(&b'\r') && !bytes.contains(&0);
        meter.take(if is_verbatim { 0 } else { COPIES_IN_DECODING * bytes.len() })?;
        let mut warnings = Vec::new();
        let text = if let Some(encoding) = utf16_flavor(&bytes) {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            text.ok_or_else(|| InputError::new(name, "the UTF-16 text is damaged or cut short"))?.into_owned()
        } else {
            String::from_utf8(bytes).unwrap_or_else(|error| {
                warnings.push(Warning::new(name, "the text is not UTF-8; read as Latin-1 (Windows-1252)"));
                // Latin-1 text almost never forms valid UTF-8 by chance, so what does was pasted in as UTF-8.
                let latin1 = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
                error
                    .as_bytes()
                    .utf8_chunks()
                    .flat_map(|chunk| [chunk.valid().into(), latin1(chunk.invalid())])
                    .collect()
            })
        };
        if text.contains('\0') {
            return Err(InputError::new(name, "the file holds binary data, not text in UTF-8, UTF-16 or Latin-1"));
        }
        Ok(Self { warnings, ..Self::from_text(name, text) })
    }

    /// Wraps text that is already in memory.
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: normalize(text.into()), warnings: Vec::new(), allowance: Allowance::default() }
    }

    /// The same text, for readers that keep to an allowance.
    #[must_use]
    pub fn within(self, allowance: Allowance) -> Self {
        Self { allowance, ..self }
    }

    /// The path as it was given, or `stdin`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file's name without its folders and its formats' extensions: `can_24` for `hb/can_24.mtx.rnd`.
    pub fn stem(&self) -> &str {
        let mut stem = Path::new(&self.name).file_name().and_then(|name| name.to_str()).unwrap_or(&self.name);
        while let Some((rest, extension)) = stem.rsplit_once('.')
            && !rest.is_empty()
            && EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
        {
            stem = rest;
        }
        stem
    }

    /// The last extension other than `.gz`, in lower case.
    pub fn extension(&self) -> Option<String> {
        let name = self.name.to_ascii_lowercase();
        Some(Path::new(name.trim_end_matches(".gz")).extension()?.to_str()?.to_owned())
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each line with its number, from 1.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.text.split_terminator('\n'))
    }

    /// What decoding had to assume.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// An error about this file. Place it with [`InputError::at_line`].
    pub fn error(&self, cause: impl Into<String>) -> InputError {
        InputError::new(&self.name, cause)
    }

    /// A warning about this file. Place it with [`Warning::at_line`].
    pub fn warning(&self, message: impl Into<String>) -> Warning {
        Warning::new(&self.name, message)
    }

    /// A meter for one reading of the text.
    pub(crate) fn meter(&self) -> Meter<'_> {
        self.allowance.meter(&self.name, self.text.capacity())
    }

    /// An error on the last line, for a file that ends too early.
    pub(crate) fn cut_short(&self, cause: impl std::fmt::Display) -> InputError {
        self.error(format!("the file is cut short: {cause}")).at_line(self.lines().count().max(1))
    }

    pub(crate) fn refuse_if_blank(&self) -> Result<(), InputError> {
        if self.text.trim_start().is_empty() { Err(self.error("the file is empty")) } else { Ok(()) }
    }

    pub(crate) fn parsed<T>(&self, value: T, warnings: Vec<Warning>) -> Parsed<T> {
        Parsed { value, warnings: self.warnings.iter().cloned().chain(warnings).collect() }
    }
}

fn unreadable(name: &str, error: &io::Error) -> InputError {
    InputError::new(name, format!("cannot read it: {error}"))
}

fn too_large(name: &str, cap: usize) -> InputError {
    InputError::new(name, format!("cannot read it: it is larger than the limit of {} MiB", cap >> 20))
}

fn read_file(name: &str, path: &Path, meter: &mut Meter) -> Result<Vec<u8>, InputError> {
    let file = File::open(path).map_err(|error| unreadable(name, &error))?;
    if file.metadata().map_err(|error| unreadable(name, &error))?.len() > MAX_FILE_BYTES as u64 {
        return Err(too_large(name, MAX_FILE_BYTES));
    }
    read_capped(name, file, MAX_FILE_BYTES, meter)
}

fn read_capped(name: &str, mut reader: impl Read, cap: usize, meter: &mut Meter) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    loop {
        let chunk = reader.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut bytes);
        let length = chunk.map_err(|error| unreadable(name, &error))?;
        // A growing vector has room for up to twice its content.
        meter.take(2 * length)?;
        if bytes.len() > cap {
            return Err(too_large(name, cap));
        } else if length < CHUNK_BYTES {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
    }
}

fn unpack(name: &str, packed: &[u8], meter: &mut Meter) -> Result<Vec<u8>, InputError> {
    let refusal = |cause: String| InputError::new(name, format!("cannot unpack the gzip data: {cause}"));
    let cap = packed.len().saturating_mul(MAX_GZIP_RATIO).clamp(FREELY_UNPACKED_BYTES, MAX_FILE_BYTES);
    let mut decoder = MultiGzDecoder::new(packed);
    let (mut bytes, mut length) = (Vec::new(), 0);
    while length <= cap {
        let mut chunk = decoder.by_ref().take(CHUNK_BYTES as u64);
        // Past the first part the rest is only counted, so that a bomb takes no memory.
        let sink: &mut dyn io::Write = if length < FREELY_UNPACKED_BYTES { &mut bytes } else { &mut io::sink() };
        let unpacked = io::copy(&mut chunk, sink).map_err(|error| refusal(error.to_string()))? as usize;
        meter.take(unpacked)?;
        length += unpacked;
        if unpacked < CHUNK_BYTES {
            break;
        }
    }
    if length > MAX_FILE_BYTES {
        return Err(too_large(name, MAX_FILE_BYTES));
    } else if length > cap {
        return Err(refusal(format!(
            "it grows past the limit of {MAX_GZIP_RATIO} times its size; if that is right, unpack it first"
        )));
    } else if length > bytes.len() {
        bytes = Vec::with_capacity(length);
        MultiGzDecoder::new(packed).read_to_end(&mut bytes).map_err(|error| refusal(error.to_string()))?;
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// UTF-16 shows in its byte-order mark or, as these formats are mostly ASCII, in every second byte being zero.
fn utf16_flavor(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLED_UNITS: usize = 64;
    let units = || bytes.as_chunks::<2>().0.iter().take(SAMPLED_UNITS);
    let mostly_zero = |half: usize| 2 * units().filter(|unit| unit[half] == 0).count() > units().count();
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly_zero(1) => Some(UTF_16LE),
        _ if mostly_zero(0) => Some(UTF_16BE),
        _ => None,
    }
}

fn normalize(mut text: String) -> String {
    const DOS_END_OF_FILE: char = '\x1a';
    if !text.is_ascii() {
        // Word processors and web pages leave these behind, and they look like their ASCII twins or like nothing.
        text = text.replace(['\u{feff}', '\u{200b}'], "").replace(['\u{a0}', '\u{202f}'], " ").replace('\u{2212}', "-");
    }
    text.truncate(text.trim_end_matches(DOS_END_OF_FILE).len());
    if !text.contains('\r') {
        return text;
    }
    let mut unix = String::with_capacity(text.len());
    for (index, piece) in text.split('\r').enumerate() {
        if index > 0 && !piece.starts_with('\n') {
            unix.push('\n');
        }
        unix.push_str(piece);
    }
    unix
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, write::GzEncoder};

    use super::*;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "é 1\n2 3\n";
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let saved = [
            b"\xef\xbb\xbf\xc3\xa9 1\r\n2 3\r\n".to_vec(),
            b"\xe9 1\r2\xa03\r\x1a".to_vec(),
            utf16("\u{feff}é 1\r\n2 3\r\n", u16::to_le_bytes),
            utf16("\u{feff}é 1\n2 3\n", u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            gzip(&utf16(text, u16::to_be_bytes)),
        ];
        for (index, bytes) in saved.into_iter().enumerate() {
            let source = Source::from_bytes("f", bytes).unwrap();
            assert_eq!(source.text(), text, "variant {index}");
            assert_eq!(source.warnings().len(), usize::from(index == 1), "only Latin-1 is a guess");
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_utf8() {
        assert_eq!(Source::from_bytes("f", b"\xc3\xa9 \xe9".to_vec()).unwrap().text(), "é é");
    }

    #[test]
    fn what_is_no_text_is_refused() {
        let cause = |bytes: &[u8]| Source::from_bytes("f", bytes.to_vec()).unwrap_err().cause().to_owned();
        assert!(cause(&gzip(b"1 2\n2 3\n")[..15]).contains("gzip"));
        assert!(cause(b"PK\x03\x04rest").contains("zip archive"));
        assert!(cause(b"\x7fELF\x02\x01\x01\0 and so on").contains("binary"));
        assert!(cause(b"\xff\xfe1\0 ").contains("UTF-16"));
    }

    #[test]
    fn a_bomb_is_refused_and_a_large_honest_file_is_not() {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&vec![b' '; 1 << 20]).unwrap();
        let blanks = encoder.finish().unwrap();
        let allowance = Allowance::default();
        let unpack = |packed: &[u8]| unpack("f", packed, &mut allowance.meter("f", 0));
        assert!(unpack(&blanks.repeat(1000)).unwrap_err().to_string().contains("100 times its size"));
        assert_eq!(unpack(&blanks.repeat(32)).unwrap().len(), FREELY_UNPACKED_BYTES);

        let numbers = String::from_iter((0..150_000).map(|number| format!("{number} ")));
        assert!(unpack(&gzip(numbers.as_bytes()).repeat(40)).unwrap() == numbers.repeat(40).as_bytes());
    }

    #[test]
    fn reading_stops_at_the_cap() {
        let allowance = Allowance::default();
        let endless = read_capped("f", io::repeat(b' '), 1 << 20, &mut allowance.meter("f", 0));
        assert!(endless.unwrap_err().cause().contains("limit of 1 MiB"));
    }

    #[test]
    fn the_stem_loses_only_known_extensions() {
        for (name, stem) in [("hb/can_24.mtx.rnd", "can_24"), ("AFIRO.MPS.gz", "AFIRO"), ("DSJC125.1.col", "DSJC125.1")]
        {
            assert_eq!(Source::from_text(name, "").stem(), stem);
        }
        assert_eq!(Source::from_text("a/B.MPS.gz", "").extension().as_deref(), Some("mps"));
    }
}
