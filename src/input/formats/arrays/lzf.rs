//! The LZF compression that h5py offers.

/// `None` if the bytes are damaged, or unpack to more than `most`.
pub(super) fn unpack(mut packed: &[u8], most: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    // The top three bits of a control byte are zero before plain bytes, and otherwise the length of a copy.
    while let Some(&control) = packed.split_off_first() {
        let (length, low) = (usize::from(control >> 5), usize::from(control & 31));
        if length == 0 {
            bytes.extend_from_slice(packed.split_off(..=low)?);
        } else {
            let length = 2 + length + if length == 7 { usize::from(*packed.split_off_first()?) } else { 0 };
            let from = bytes.len().checked_sub((low << 8) + usize::from(*packed.split_off_first()?) + 1)?;
            (from..from + length).for_each(|at| bytes.push(bytes[at]));
        }
        if bytes.len() > most {
            return None;
        }
    }
    Some(bytes)
}
