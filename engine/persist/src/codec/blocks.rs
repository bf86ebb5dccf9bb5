//! Objects packed into compressed blocks, of which only a few are unpacked at a time.
//!
//! Memory that a process touches for the first time is slow, on a virtual machine slower than unpacking. And most objects
//! are never read.
//!
//! The bytes are the blocks, then for each block its start and unpacked length, then for each object its block and its
//! offset in that, then the numbers of blocks and of objects. Every number is a little-endian u32.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::Damaged;

/// Objects are not split, so a larger one has a block to itself. Reading a checkpoint jumps between hundreds of blocks.
const BLOCK_BYTES: usize = 16 << 10;
/// Of the usual size.
const MOST_UNPACKED: usize = 128;
/// No LZ4 data unpacks to more than so many times its length.
const BEST_RATIO: usize = 255;

type Pair = [u32; 2];
const PAIR_BYTES: usize = size_of::<Pair>();

#[derive(Default)]
pub(super) struct BlockWriter {
    blocks: Vec<Vec<u8>>,
    objects: Vec<Pair>,
    /// Before packing.
    pub byte_count: usize,
}

impl BlockWriter {
    /// Returns the object's number.
    pub fn add(&mut self, object: &[u8]) -> u32 {
        if self.blocks.last().is_none_or(|block: &Vec<u8>| block.len() + object.len() > BLOCK_BYTES) {
            self.blocks.push(Vec::with_capacity(BLOCK_BYTES.max(object.len())));
        }
        let last: usize = self.blocks.len() - 1;
        self.objects.push([last as u32, self.blocks[last].len() as u32]);
        self.blocks[last].extend_from_slice(object);
        self.byte_count += object.len();
        self.objects.len() as u32 - 1
    }

    pub fn pack(self) -> Vec<Vec<u8>> {
        let (mut pairs, mut start): (Vec<Pair>, usize) = (Vec::new(), 0);
        let counts: Pair = [self.blocks.len() as u32, self.objects.len() as u32];
        let pack = |block: Vec<u8>| {
            let packed: Vec<u8> = lz4_flex::block::compress(&block);
            pairs.push([start as u32, block.len() as u32]);
            start += packed.len();
            packed
        };
        let mut parts: Vec<Vec<u8>> = self.blocks.into_iter().map(pack).collect();
        let numbers = pairs.into_iter().chain(self.objects).chain([counts]).flatten();
        parts.push(numbers.flat_map(u32::to_le_bytes).collect());
        parts
    }
}

pub(super) struct BlockReader {
    bytes: Arc<[u8]>,
    /// Where the blocks end.
    table: usize,
    block_count: usize,
    pub object_count: usize,
    /// A block can only be at the remainder of its number.
    unpacked: RefCell<Vec<Option<(usize, Block)>>>,
}

pub(super) type Block = Rc<Vec<u8>>;

impl BlockReader {
    pub fn new(bytes: Arc<[u8]>) -> Result<BlockReader, Damaged> {
        let end: usize = bytes.len().checked_sub(PAIR_BYTES).ok_or(Damaged)?;
        let [block_count, object_count]: [usize; 2] = pair_at(&bytes, end)?;
        let table_bytes: usize = block_count.saturating_add(object_count).saturating_mul(PAIR_BYTES);
        let table: usize = end.checked_sub(table_bytes).ok_or(Damaged)?;
        Ok(BlockReader { bytes, table, block_count, object_count, unpacked: vec![None; MOST_UNPACKED].into() })
    }

    /// Its block, and where it starts in that. `number` is less than the count of objects.
    pub fn object(&self, number: usize) -> Result<(Block, usize), Damaged> {
        let [block, offset]: [usize; 2] = self.entry(self.block_count + number)?;
        let slot: &mut Option<(usize, Block)> = &mut self.unpacked.borrow_mut()[block % MOST_UNPACKED];
        if let Some((_, known)) = slot.as_ref().filter(|(held, _)| *held == block) {
            return Ok((known.clone(), offset));
        }
        let bytes: Block = Rc::new(self.unpack(block)?);
        if bytes.len() <= BLOCK_BYTES {
            *slot = Some((block, bytes.clone()));
        }
        Ok((bytes, offset))
    }

    fn unpack(&self, block: usize) -> Result<Vec<u8>, Damaged> {
        let [start, length]: [usize; 2] = self.entry(block)?;
        let end: usize = if block + 1 < self.block_count { self.entry(block + 1)?[0] } else { self.table };
        let packed: &[u8] = self.bytes.get(start..end).filter(|it| length / BEST_RATIO <= it.len()).ok_or(Damaged)?;
        lz4_flex::block::decompress(packed, length).map_err(|_| Damaged)
    }

    fn entry(&self, index: usize) -> Result<[usize; 2], Damaged> {
        pair_at(&self.bytes, self.table.saturating_add(index.saturating_mul(PAIR_BYTES)))
    }
}

fn pair_at(bytes: &[u8], at: usize) -> Result<[usize; 2], Damaged> {
    let numbers: &[[u8; 4]; 2] =
        bytes.get(at..).and_then(|rest: &[u8]| rest.as_chunks().0.first_chunk()).ok_or(Damaged)?;
    Ok(numbers.map(|number: [u8; 4]| u32::from_le_bytes(number) as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn objects_of_any_size_are_found_in_any_order() {
        let object = |number: usize| vec![number as u8; number * number % (2 * BLOCK_BYTES)];
        let mut writer = BlockWriter::default();
        (0..500).for_each(|number| assert_eq!(writer.add(&object(number)), number as u32));
        let reader = BlockReader::new(writer.pack().concat().into()).unwrap();
        assert!(reader.block_count > 2 * MOST_UNPACKED);
        for number in (0..1000).map(|step| step * 37 % 500) {
            let (block, offset) = reader.object(number).unwrap();
            assert!(block[offset..].starts_with(&object(number)), "{number}");
        }
    }
}
