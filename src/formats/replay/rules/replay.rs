//! The outer archive and its entities. "The importer" is the exporter's Blender add-on, version 0.9.

crate::model::rules! {
    FOREIGN_FILE = Error "replay/foreign-file" {
        finds: "The file is no zip, or is a ReplayMod recording. Rocket League and Unreal Engine use the extension too.",
        effect: "The import stops.",
        mend: "Open the recording in the game, and export it with Replay Exporter.",
    }
    ZIP_TRUNCATED = Error "replay/zip-truncated" {
        finds: "The zip is empty, or has no usable central directory, which the exporter writes last.",
        effect: "The import stops with \"not a zip file\".",
        mend: "Wait for the export to finish. If it crashed, export again; `voxscope extract` recovers the whole entries.",
    }
    ENTRY_CORRUPT = Error "replay/entry-corrupt" {
        finds: "An entry does not inflate, or fails its CRC.",
        effect: "The import stops, or loses that entity.",
        mend: "Copy or export the file again.",
    }
    META_MISSING = Error "replay/meta-missing" {
        finds: "The archive has no meta.json.",
        effect: "The import stops.",
        mend: "Add one that holds {\"offset\": [0, 0, 0]}. When zipping by hand, zip the folder's contents and not the folder.",
    }
    META_INVALID = Error "replay/meta-invalid" {
        finds: "meta.json is not a JSON object, or its offset is not three integers.",
        effect: "The import stops.",
        mend: "Correct the JSON at the place shown.",
    }
    WORLD_MISSING = Error "replay/world-missing" {
        finds: "The archive has no world.vcap.",
        effect: "The import stops, unless importing the world is turned off.",
        mend: "Export again, or turn off the world in the import's settings.",
    }
    ENTITY_IN_SUBFOLDER = Error "replay/entity-in-subfolder" {
        finds: "An entity's XML lies deeper than directly in entities/, as when its name tag holds a slash.",
        effect: "The importer silently skips it.",
        mend: "Rename the entry so that it has no slash after entities/.",
    }
    XML_ENCODING = Error "replay/xml-encoding" {
        finds: "An entity's XML is not valid UTF-8. The exporter writes in Java's default charset, whatever the header says.",
        effect: "That entity fails to import.",
        mend: "Start the game with -Dfile.encoding=UTF-8, or convert the entry to UTF-8.",
    }
    XML_MALFORMED = Error "replay/xml-malformed" {
        finds: "An entity's XML is not well formed. The specification's own examples are not.",
        effect: "That entity fails to import.",
        mend: "Close every element, and part attributes with spaces, not commas.",
    }
    ENTITY_STRUCTURE = Error "replay/entity-structure" {
        finds: "An entity has no <model>, no <anim>, or an <anim> with no text.",
        effect: "That entity fails to import.",
        mend: "Write both elements, with at least one frame.",
    }
    ATTRIBUTE_INVALID = Error "replay/attribute-invalid" {
        finds: "fps is not a positive number; start-time or a bone's len, pos or rot is bad; or len or a channel's name or type is missing.",
        effect: "That entity fails to import.",
        mend: "Correct the attribute that the message names.",
    }
    ANIM_NUMBER = Error "replay/anim-number" {
        finds: "An entry of a frame, split on single spaces, has something that is no number, such as a comma or a second space.",
        effect: "That entity is left without its animation.",
        mend: "Part values with exactly one space, in override channels too, whatever the specification's example shows.",
    }
    ANIM_EXTRA_ENTRIES = Error "replay/anim-extra-entries" {
        finds: "A frame has an entry beyond those of the root, the bones or parts, and the channels.",
        effect: "That entity is left without its animation.",
        mend: "Declare every part and channel that the frames animate in <model>.",
    }
    OVERRIDE_VALUE_COUNT = Error "replay/override-value-count" {
        finds: "The entry of a vector channel has one or two values.",
        effect: "That entity is left without its animation.",
        mend: "Write three values, or declare the channel as scalar.",
    }
    OBJ_INVALID = Error "replay/obj-invalid" {
        finds: "An entity's mesh has bad or too few numbers in a v, vt or vn line, a face index out of range, or a usemtl that is not ASCII.",
        effect: "The entity fails, or silently loses the face.",
        mend: "Count vertices from 1, and start again in each <mesh>.",
    }
    MATERIAL_INVALID = Error "replay/material-invalid" {
        finds: "A material is not a JSON object, or names an unknown blend mode.",
        effect: "The import stops.",
        mend: "Correct the JSON. blend_mode is opaque, clip, hashed or blend.",
    }
    MATERIAL_CONSTANT_COLOR = Error "replay/material-constant-color" {
        finds: "color, color2 or emission is a number or an array, and is not overridden.",
        effect: "The import stops, although the documentation allows it.",
        mend: "Use a texture of one pixel.",
    }
    FORMAT_2 = Warning "replay/format-2" {
        finds: "The archive is in format 2, with OBJ files and manifests in place of a vcap. No other replay rule applies to it.",
        effect: "The importers up to 0.9 stop at it.",
        mend: "Import it with the add-on of the exporter that wrote it.",
    }
    OFFSET_MISSING = Warning "replay/offset-missing" {
        finds: "meta.json has no offset. The specification's example says origin, which nothing reads.",
        effect: "The importer warns and uses 0, 0, 0, so the scene may lie far from Blender's origin.",
        mend: "Add offset: the negated block position of the camera.",
    }
    ANIM_SHORT_FRAME = Warning "replay/anim-short-frame" {
        finds: "A frame has fewer entries than the root, the bones or parts, and the channels. The exporter does this to rigs with grandchildren.",
        effect: "The later parts stay still, and the tint is dropped.",
        mend: "Write an entry for every slot; a lone `;` keeps one.",
    }
    ANIM_VALUE_COUNT = Warning "replay/anim-value-count" {
        finds: "A transform does not have 4, 7, 10 or 11 values, or a channel has too many.",
        effect: "The surplus is ignored.",
        mend: "Write the rotation, position and scale whole, or leave them out from the end.",
    }
    ANIM_NON_FINITE = Warning "replay/anim-non-finite" {
        finds: "A frame holds NaN or Infinity.",
        effect: "It is imported without a word, and the part vanishes at that frame.",
        mend: "Replace the entry with a lone `;`, or with its neighbour's values.",
    }
    MATERIAL_MISSING = Warning "replay/material-missing" {
        finds: "An entity's usemtl names no mat/ID.json in the outer archive.",
        effect: "Those faces get no material.",
        mend: "Add the material. The world's materials are separate, and do not count.",
    }
    TEXTURE_MISSING = Warning "replay/texture-missing" {
        finds: "A material's field names a texture with no tex/ID.png in the outer archive.",
        effect: "The importer warns, and the material has no image.",
        mend: "Add the PNG. A player's skin may have failed to download.",
    }
    ANIM_BLANK_LINE = Note "replay/anim-blank-line" {
        finds: "A line of <anim> is blank.",
        effect: "It takes up a time step, so the frames after it play late.",
        mend: "Remove it. The first frame should follow the <anim> tag directly.",
    }
}
