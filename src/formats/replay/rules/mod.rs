//! What can be wrong with a replay or a vcap. Some faults have a rule in each, by where they are found.

pub mod replay;
pub mod vcap;

use crate::model::Rule;

pub struct Shared {
    pub foreign_file: &'static Rule,
    pub zip_truncated: &'static Rule,
    pub entry_corrupt: &'static Rule,
    pub obj_invalid: &'static Rule,
    pub material_missing: &'static Rule,
    pub material_invalid: &'static Rule,
    pub material_constant_color: &'static Rule,
    pub texture_missing: &'static Rule,
}

macro_rules! shared {
    ($archive:ident) => {
        Shared {
            foreign_file: &$archive::FOREIGN_FILE,
            zip_truncated: &$archive::ZIP_TRUNCATED,
            entry_corrupt: &$archive::ENTRY_CORRUPT,
            obj_invalid: &$archive::OBJ_INVALID,
            material_missing: &$archive::MATERIAL_MISSING,
            material_invalid: &$archive::MATERIAL_INVALID,
            material_constant_color: &$archive::MATERIAL_CONSTANT_COLOR,
            texture_missing: &$archive::TEXTURE_MISSING,
        }
    };
}

pub static REPLAY: Shared = shared!(replay);
pub static VCAP: Shared = shared!(vcap);
