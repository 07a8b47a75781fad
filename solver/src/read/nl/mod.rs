//! AMPL's `.nl` files, as text and binary. The format is described by Gay, "Writing .nl files" (2005).
//!
//! [`source`] gives the items of either form. The [`header`] and the [`segments`] are read into
//! lists, because the bounds come after the formulas, and [`state`] then builds the model.

mod header;
mod imported;
mod names;
mod operator;
mod segments;
mod source;
mod state;

use std::borrow::Cow;
use std::path::Path;

use header::Header;
use names::Names;
use source::Source;

use super::{decode, unreadable};
use crate::{Error, Model};

/// `path` is given if the bytes are those of a file, beside which there may be names.
pub(super) fn read(bytes: &[u8], name: &str, path: Option<&Path>) -> Result<Model, Error> {
    let text: Option<Cow<'_, str>> = match bytes {
        [b'b', ..] => None,
        _ => Some(decode::decode(bytes).map_err(|cause| unreadable(name, cause))?),
    };
    let mut source = Source::new(text.as_ref().map_or(bytes, |text| text.as_bytes()), name);
    let header = Header::read(&mut source)?;
    let segments = segments::read(&mut source, &header)?;
    let names = path.map(|path| Names::beside(path, &header)).unwrap_or_default();
    let mut builder = state::state(&source, &header, &segments, &names)?;
    names.warnings.into_iter().for_each(|warning| builder.warn(warning));
    if source.may_be_cut_short() {
        builder.warn(source.error("the last line is unfinished, so this may have lost digits"));
    }
    Ok(Model::built(builder))
}
