//! The encryption of a font's private part, and of each charstring in it (Adobe Type 1 Font Format, chapter 7).

pub const EEXEC: u16 = 55665;
pub const CHARSTRING: u16 = 4330;

fn next_key(key: u16, cipher: u8) -> u16 {
    key.wrapping_add(cipher.into()).wrapping_mul(52845).wrapping_add(22719)
}

/// The first `padding` bytes mean nothing, and are dropped.
pub fn decrypt(bytes: &[u8], mut key: u16, padding: usize) -> Vec<u8> {
    let mut plain = bytes.to_vec();
    for byte in &mut plain {
        (*byte, key) = (*byte ^ (key >> 8) as u8, next_key(key, *byte));
    }
    plain.drain(..padding.min(bytes.len()));
    plain
}

/// Zeros as padding make the first byte under [`EEXEC`] neither blank nor a hexadecimal digit, as it must be.
pub fn encrypt(plain: &[u8], mut key: u16, padding: usize) -> Vec<u8> {
    let mut bytes = [&vec![0; padding], plain].concat();
    for byte in &mut bytes {
        *byte ^= (key >> 8) as u8;
        key = next_key(key, *byte);
    }
    bytes
}
