//! What can be wrong with a schematic.

crate::model::rules! {
    NOT_GZIP = Error "schematic/not-gzip" {
        finds: "The file is not gzip data.",
        effect: "Cuberite refuses it. Schematica accepts plain NBT.",
        mend: "Compress it with gzip, and keep the .schematic name.",
    }
    GZIP = Error "schematic/gzip" {
        finds: "The gzip stream is cut off or corrupt, or its checksum is wrong.",
        effect: "Cuberite refuses it.",
        mend: "Download or copy it again, in binary mode.",
    }
    NBT = Error "schematic/nbt" {
        finds: "The root is no compound, a tag's type is unknown, a count is negative or too large, or the data ends early.",
        effect: "Cuberite refuses it.",
        mend: "Close every compound with a 0 byte, and write all numbers big-endian.",
    }
    OTHER_FORMAT = Error "schematic/other-format" {
        finds: "The NBT is that of a Sponge .schem, a Litematica file or a vanilla structure.",
        effect: "Cuberite refuses it, whatever its name.",
        mend: "Paste it into a 1.12 world, or use a converter, and save it as a legacy MCEdit schematic.",
    }
    MATERIALS = Error "schematic/materials" {
        finds: "Materials is a string other than `Alpha`.",
        effect: "Cuberite and WorldEdit refuse it. MCEdit loads it.",
        mend: "Import it into a Java Edition world with MCEdit, and export it again.",
    }
    DIMENSIONS = Error "schematic/dimensions" {
        finds: "Width, Height or Length is missing, not an integer, or below 1.",
        effect: "Cuberite refuses it.",
        mend: "Write all three as shorts from 1 to 32,767.",
    }
    DIMENSION_TYPE = Error "schematic/dimension-type" {
        finds: "A dimension is a byte, an int or a long.",
        effect: "Cuberite and WorldEdit refuse it. MCEdit loads it.",
        mend: "Write it as a short, or save the file again in MCEdit.",
    }
    BLOCKS_MISSING = Error "schematic/blocks-missing" {
        finds: "Blocks is missing, or is not a byte array.",
        effect: "Cuberite refuses it.",
        mend: "Write Blocks as a byte array with one id for each cell.",
    }
    ARRAY_SHORT = Error "schematic/array-short" {
        finds: "Blocks or Data has fewer bytes than the box has cells.",
        effect: "Cuberite logs it and fills the remaining cells from uninitialised memory.",
        mend: "Write Width × Height × Length bytes in each; Data has a whole byte for a cell.",
    }
    ARRAY_LONG = Warning "schematic/array-long" {
        finds: "Blocks or Data has more bytes than the box has cells.",
        effect: "Cuberite ignores the excess, and MCEdit fails.",
        mend: "Check the dimensions for an error of one.",
    }
    PORTABILITY = Warning "schematic/portability" {
        finds: "The root is not named `Schematic`, or Materials or Data is missing.",
        effect: "Cuberite loads it. WorldEdit refuses it.",
        mend: "Name the root `Schematic`, and write both tags.",
    }
    DATA_RANGE = Warning "schematic/data-range" {
        finds: "A byte of Data is above 15.",
        effect: "Cuberite copies it as it is. MCEdit keeps the low 4 bits.",
        mend: "Mask each value with 15.",
    }
    ADD_BLOCKS_LENGTH = Warning "schematic/add-blocks-length" {
        finds: "AddBlocks does not have half as many bytes as the box has cells.",
        effect: "Cuberite ignores the tag. WorldEdit pads it with zeros.",
        mend: "Pack two cells into each byte, and round the length up.",
    }
    HIGH_IDS = Warning "schematic/high-ids" {
        finds: "Some block's id is above 255, which only mods use.",
        effect: "Cuberite keeps the low 8 bits, and so places another block.",
        mend: "Replace the modded blocks before exporting.",
    }
    TILE_ENTITY_POSITION = Warning "schematic/tile-entity-position" {
        finds: "A tile entity's x, y or z is missing, or lies outside the box.",
        effect: "Cuberite ignores it. WorldEdit 7 indexes the block array with it, unchecked.",
        mend: "Write positions relative to the schematic's low corner, not to the world.",
    }
    TRAILING_BYTES = Note "schematic/trailing-bytes" {
        finds: "Bytes follow the gzip member or the root tag.",
        effect: "Cuberite ignores them. Readers that expect another gzip member fail.",
        mend: "Truncate the file when overwriting it.",
    }
    ADD_BLOCKS = Note "schematic/add-blocks" {
        finds: "The file has AddBlocks. Writers disagree on its nibble order, and the message says which was taken.",
        effect: "Cuberite ignores the tag.",
        mend: "Nothing, unless modded blocks land on their neighbours: then the other order is meant.",
    }
}
