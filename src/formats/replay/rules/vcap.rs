//! The world archive, on its own or inside a replay.

crate::model::rules! {
    FOREIGN_FILE = Error "vcap/foreign-file" {
        finds: "A vcap is no zip, or is a ReplayMod recording.",
        effect: "The import stops.",
        mend: "Export the world again.",
    }
    ZIP_TRUNCATED = Error "vcap/zip-truncated" {
        finds: "The vcap is empty, or has no usable central directory, which the exporter writes last.",
        effect: "The import stops with \"not a zip file\".",
        mend: "Wait for the export to finish, or export again.",
    }
    ENTRY_CORRUPT = Error "vcap/entry-corrupt" {
        finds: "An entry of the vcap does not inflate, or fails its CRC.",
        effect: "The import stops.",
        mend: "Copy or export the file again.",
    }
    OBJ_INVALID = Error "vcap/obj-invalid" {
        finds: "A block's mesh has bad or too few numbers in a v, vt or vn line, a face index out of range, or a usemtl that is not ASCII.",
        effect: "The import stops.",
        mend: "Count vertices from 1, and start again in each file.",
    }
    MATERIAL_INVALID = Error "vcap/material-invalid" {
        finds: "A material of the world is not a JSON object, or names an unknown blend mode.",
        effect: "The import stops.",
        mend: "Correct the JSON. blend_mode is opaque, clip, hashed or blend.",
    }
    MATERIAL_CONSTANT_COLOR = Error "vcap/material-constant-color" {
        finds: "color, color2 or emission of a world's material is a number or an array, and is not overridden.",
        effect: "The import stops, although the documentation allows it.",
        mend: "Use a texture of one pixel.",
    }
    TEXTURE_MISSING = Error "vcap/texture-missing" {
        finds: "A material's field names a texture whose PNG or spritesheet is not in the vcap.",
        effect: "The import stops.",
        mend: "Add tex/ID.png, or tex/ID_spritesheet.png if there is a tex/ID.json.",
    }
    STRAY_MAT_ENTRY = Error "vcap/stray-mat-entry" {
        finds: "An entry under mat/ does not end in .json, such as the folder entry that zipping by hand leaves.",
        effect: "The importer parses it as a material, and stops.",
        mend: "Zip without folder entries: `zip -rD`.",
    }
    LAYER_MATERIAL = Error "vcap/layer-material" {
        finds: "Faces with the same corners in different layers have different materials, and one of those is missing or has `/` in its id.",
        effect: "The importer cannot build the combined material, and stops.",
        mend: "Give layered faces materials that exist and have plain ids.",
    }
    WORLD_MISSING = Error "vcap/world-missing" {
        finds: "The vcap has no world.dat.",
        effect: "The import stops.",
        mend: "When zipping by hand, zip the folder's contents and not the folder.",
    }
    WORLD_COMPRESSED = Error "vcap/world-compressed" {
        finds: "world.dat is gzip data, as NBT editors save it by default.",
        effect: "The import stops.",
        mend: "Save it as uncompressed NBT.",
    }
    NBT_MALFORMED = Error "vcap/nbt-malformed" {
        finds: "The root of world.dat is no compound, a tag's type is unknown, or the data ends early.",
        effect: "The import stops.",
        mend: "Close every compound with a 0 byte, and write all numbers big-endian.",
    }
    FIELD_MISSING = Error "vcap/field-missing" {
        finds: "A key that a frame, section or block needs is absent, or of the wrong type.",
        effect: "The import stops.",
        mend: "Add the key that the message names.",
    }
    FRAME_TYPE = Error "vcap/frame-type" {
        finds: "A frame's type is not 0 or 1.",
        effect: "The import stops.",
        mend: "Write 0 for a frame of sections, and 1 for a frame of single blocks.",
    }
    SECTION_SIZE = Error "vcap/section-size" {
        finds: "A section's blocks or colors does not have 4,096 items.",
        effect: "The import stops if it is short. A surplus is lost.",
        mend: "Write all 16×16×16 cells, empty ones too.",
    }
    PALETTE_INDEX_RANGE = Error "vcap/palette-index-range" {
        finds: "A cell, or a predicted block's state, lies outside its palette.",
        effect: "The import stops. A small negative index picks the wrong block.",
        mend: "Index the palette of the same section or frame, from 0.",
    }
    MESH_MISSING = Error "vcap/mesh-missing" {
        finds: "A palette entry that is in use has no mesh/ID.obj.",
        effect: "The import stops.",
        mend: "Add the mesh; an empty file will do for a block with no faces. Some zip tools drop empty files.",
    }
    COLOR_INDEX_RANGE = Error "vcap/color-index-range" {
        finds: "A visible cell's offset lies past colorPalette, or is no multiple of 3.",
        effect: "The import stops, or the block gets a wrong tint.",
        mend: "Write the byte offset of the colour (0, 3, 6 and so on), not its number.",
    }
    MATERIAL_MISSING = Warning "vcap/material-missing" {
        finds: "A block mesh's usemtl names no mat/ID.json in the vcap.",
        effect: "Those faces get no material.",
        mend: "Add the material to the vcap. The replay's materials are separate, and do not count.",
    }
    COLOR_INDEX_OVERFLOW = Warning "vcap/color-index-overflow" {
        finds: "A section has more than 43 tints, as on a border between biomes.",
        effect: "The importer reads each offset as a signed byte, so blocks with the later tints get wrong ones. voxscope shows the true ones.",
        mend: "Turn biome blending down in the game before exporting.",
    }
    TIME_ORDER = Warning "vcap/time-order" {
        finds: "A frame's time is negative, or less than the previous frame's.",
        effect: "Blocks appear at the wrong time.",
        mend: "Write the frames in the order of their times.",
    }
    SECTION_DUPLICATE = Warning "vcap/section-duplicate" {
        finds: "Two sections of one frame have the same x, y and z.",
        effect: "Their geometry is doubled.",
        mend: "Write each section once.",
    }
    META_MISSING = Note "vcap/meta-missing" {
        finds: "The vcap has no meta.json.",
        effect: "None on the import. Block names are then taken from the mesh ids.",
        mend: "Nothing.",
    }
}
