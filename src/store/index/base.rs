//! The immutable part of the index, as one file or one block of memory.
//!
//! Its sections, each padded to 8 bytes, in this machine's byte order: the terms' text; where each
//! term ends; a hash table of the terms; for each order its words and its starts; and a [`Footer`].

use super::mark::Mark;
use super::order::{Order, Row, pack, require_room};
use super::term::{Id, Spelling};
use crate::budget;
use crate::error::{Error, Result};
use bytemuck::{Pod, cast_slice};
use memmap2::Mmap;
use oxrdf::LiteralRef;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::ops::Range;
use std::path::Path;

const EMPTY_SLOT: Id = Id::MAX;
const MARKS: usize = 16;
const BUFFER_BYTES: usize = 1 << 18;

/// The layout, the revision, the numbers of terms, of bytes of text and of triples, the number of
/// triples with each mark, and the CRC-32 of everything before it.
type Footer = [u64; 5 + MARKS + 1];

/// Differs where the layout, the byte order or the hash function does. Change the text with the layout.
fn layout() -> u64 {
    Spelling::of(LiteralRef::new_simple_literal("Kindred's read index, layout 1").into()).digest()
}

fn slots_for(terms: usize) -> usize {
    (terms + terms / 2 + 1).next_power_of_two()
}

enum Bytes {
    Mapped(Mmap),
    Held(Vec<u64>),
}

pub(super) struct Base {
    bytes: Bytes,
    text: Range<usize>,
    ends: Range<usize>,
    slots: Range<usize>,
    /// The words and the starts of each order.
    orders: [[Range<usize>; 2]; 3],
    pub terms: usize,
    pub revision: u64,
    by_mark: [u64; MARKS],
}

impl Base {
    pub fn open(path: &Path) -> Result<Self> {
        if !is_whole(File::open(path)?)? {
            return Err(damaged());
        }
        Self::map(path)
    }

    fn map(path: &Path) -> Result<Self> {
        // SAFETY: the folder's lock keeps other Kindreds out, and this one replaces the file by a
        // rename and never writes into it.
        Self::over(Bytes::Mapped(unsafe { Mmap::map(&File::open(path)?) }?))
    }

    /// Takes what `fill` writes: into a file that replaces `path`, or with no path into memory.
    pub fn create(path: Option<&Path>, fill: impl FnOnce(Writer) -> Result<()>) -> Result<Self> {
        let Some(path) = path else {
            let mut bytes = Vec::new();
            fill(Writer::new(&mut bytes))?;
            let mut words = vec![0; bytes.len() / 8];
            bytemuck::cast_slice_mut(&mut words).copy_from_slice(&bytes);
            return Self::over(Bytes::Held(words));
        };
        let new = path.with_extension("new");
        let written = File::create(&new).map_err(Error::from).and_then(|mut file| {
            fill(Writer::new(&mut file))?;
            file.sync_all()?;
            Ok(std::fs::rename(&new, path)?)
        });
        if written.is_err() {
            let _ = std::fs::remove_file(&new);
        }
        written.and_then(|()| Self::map(path))
    }

    fn over(bytes: Bytes) -> Result<Self> {
        let all = bytes.all();
        let body = all.len().checked_sub(size_of::<Footer>()).ok_or_else(damaged)?;
        let footer: Footer = bytemuck::pod_read_unaligned(&all[body..]);
        let [its_layout, revision, terms, text, triples, by_mark @ .., _checksum] = footer;
        if its_layout != layout() {
            return Err(Error::io("another version of Kindred wrote it"));
        }
        let [terms, text, triples] = [terms, text, triples].map(|count| count as usize);
        let mut end = 0_usize;
        let mut section = |length: usize| {
            let range = end..end + length;
            end = range.end.next_multiple_of(8);
            range
        };
        let text = section(text);
        let ends = section((terms + 1) * 8);
        let slots = section(slots_for(terms) * 4);
        let orders = [(); 3].map(|()| [section(triples * 8), section((terms + 1) * 4)]);
        if end != body {
            return Err(damaged());
        }
        Ok(Self { bytes, text, ends, slots, orders, terms, revision, by_mark })
    }

    #[inline]
    fn section<T: Pod>(&self, range: &Range<usize>) -> &[T] {
        cast_slice(&self.bytes.all()[range.clone()])
    }

    #[inline]
    pub fn order(&self, rotation: usize) -> Order<'_> {
        let [words, starts] = &self.orders[rotation];
        Order { words: self.section(words), starts: self.section(starts) }
    }

    #[inline]
    pub fn written(&self, id: Id) -> &str {
        let ends: &[u64] = self.section(&self.ends);
        let range = ends[id as usize] as usize..ends[id as usize + 1] as usize;
        // SAFETY: each term was written from a `str`, and the checksum shows that it is unchanged.
        unsafe { str::from_utf8_unchecked(&self.section(&self.text)[range]) }
    }

    pub fn id(&self, term: Spelling, digest: u64) -> Option<Id> {
        let slots: &[Id] = self.section(&self.slots);
        probes(digest, slots.len())
            .map(|slot| slots[slot])
            .take_while(|id| *id != EMPTY_SLOT)
            .find(|id| Spelling::read(self.written(*id)) == term)
    }

    /// How many triples have any of these marks.
    pub fn count(&self, kinds: Mark) -> u64 {
        let counts = (0..).zip(self.by_mark);
        counts.filter(|(bits, _)| Mark::from_bits(*bits).has(kinds)).map(|(_, count)| count).sum()
    }
}

impl Bytes {
    #[inline]
    fn all(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Held(words) => cast_slice(words),
        }
    }
}

fn damaged() -> Error {
    Error::io("it is damaged")
}

/// Reads the file and not its mapping, which would make all of it resident.
fn is_whole(mut file: File) -> io::Result<bool> {
    let mut stored = [0; 8];
    let body = file.metadata()?.len().saturating_sub(stored.len() as u64);
    let mut output = Checksummed { output: &mut io::sink(), checksum: crc32fast::Hasher::new() };
    io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, (&file).take(body)), &mut output)?;
    file.read_exact(&mut stored)?;
    Ok(u64::from_ne_bytes(stored) == u64::from(output.checksum.finalize()))
}

fn probes(digest: u64, slots: usize) -> impl Iterator<Item = usize> {
    (0..slots).map(move |step| (digest as usize).wrapping_add(step) & (slots - 1))
}

/// Call [`Self::terms`], then [`Self::order`] for each order, then [`Self::finish`].
pub(super) struct Writer<'a> {
    output: BufWriter<Checksummed<'a>>,
    terms: usize,
    text: u64,
    by_mark: [u64; MARKS],
}

impl<'a> Writer<'a> {
    fn new(output: &'a mut dyn Write) -> Self {
        let output = Checksummed { output, checksum: crc32fast::Hasher::new() };
        let output = BufWriter::with_capacity(BUFFER_BYTES, output);
        Self { output, terms: 0, text: 0, by_mark: [0; MARKS] }
    }

    fn pad_after(&mut self, bytes: usize) -> io::Result<()> {
        self.output.write_all(&[0; 8][..bytes.next_multiple_of(8) - bytes])
    }

    fn section<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        self.output.write_all(cast_slice(items))?;
        self.pad_after(size_of_val(items))
    }

    pub fn terms<'t>(&mut self, terms: impl ExactSizeIterator<Item = &'t str>) -> Result<()> {
        self.terms = terms.len();
        let mut slots = vec![EMPTY_SLOT; slots_for(self.terms)];
        let mut ends = Vec::with_capacity(self.terms + 1);
        ends.push(0);
        for (id, written) in (0..).zip(terms) {
            budget::check()?;
            self.output.write_all(written.as_bytes())?;
            self.text += written.len() as u64;
            ends.push(self.text);
            let mut probes = probes(Spelling::read(written).digest(), slots.len());
            let free = probes.find(|slot| slots[*slot] == EMPTY_SLOT).unwrap_or_default();
            slots[free] = id;
        }
        self.pad_after(self.text as usize)?;
        self.section(&ends)?;
        Ok(self.section(&slots)?)
    }

    /// The rows come rotated and sorted.
    pub fn order(&mut self, rows: impl Iterator<Item = Row>) -> Result<()> {
        let mut starts = Vec::with_capacity(self.terms + 1);
        let mut triples = 0;
        self.by_mark = [0; MARKS];
        for row @ ([first, ..], mark) in rows {
            if starts.len() <= first as usize {
                budget::check()?;
                starts.resize(first as usize + 1, require_room(triples)?);
            }
            self.output.write_all(&pack(row).to_ne_bytes())?;
            self.by_mark[usize::from(mark.bits())] += 1;
            triples += 1;
        }
        starts.resize(self.terms + 1, require_room(triples)?);
        Ok(self.section(&starts)?)
    }

    pub fn finish(mut self, revision: u64) -> Result<()> {
        let by_mark = self.by_mark;
        self.section(&[layout(), revision, self.terms as u64, self.text, by_mark.iter().sum()])?;
        self.section(&by_mark)?;
        self.output.flush()?;
        let checksum = self.output.get_ref().checksum.clone().finalize();
        self.section(&[u64::from(checksum)])?;
        Ok(self.output.flush()?)
    }
}

struct Checksummed<'a> {
    output: &'a mut dyn Write,
    checksum: crc32fast::Hasher,
}

impl Write for Checksummed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write_all(bytes)?;
        self.checksum.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
