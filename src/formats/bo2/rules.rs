//! What can be wrong with an object. An error loses blocks; a warning loses a setting, or WorldPainter.

crate::model::rules! {
    NOT_TEXT = Error "bo2/not-text" {
        finds: "The file is UTF-16 or gzip data, or has a NUL in its first 64 bytes.",
        effect: "TerrainControl loads an empty object. WorldPainter refuses the file.",
        mend: "Save it as plain ASCII text. In PowerShell, `>` writes UTF-16.",
    }
    BO3_CONTENT = Error "bo2/bo3-content" {
        finds: "The file has BO3 calls such as `Block(x,y,z,…)`, and no BO2 block.",
        effect: "TerrainControl loads an empty object. WorldPainter refuses the file.",
        mend: "Rename it to .bo3.",
    }
    NO_BLOCKS = Error "bo2/no-blocks" {
        finds: "No line parses as a block.",
        effect: "TerrainControl places nothing, and says nothing. WorldPainter refuses the file.",
        mend: "Write a line `x,z,y:id.data` under [DATA] for each block.",
    }
    BAD_BLOCK_LINE = Error "bo2/bad-block-line" {
        finds: "A line starts like a block but is not `x,z,y:id` or `x,z,y:id.data`.",
        effect: "TerrainControl drops the line silently. WorldPainter refuses the file.",
        mend: "Write three integers, a colon and the block, with no spaces.",
    }
    BAD_BRANCH = Error "bo2/bad-branch" {
        finds: "The text after `#` in a block line is not `direction@chance`. A trailing comment is such text.",
        effect: "TerrainControl drops the line, or stops loading the object. WorldPainter refuses the file.",
        mend: "Remove the `#` and what follows it.",
    }
    BLOCK_ID_RANGE = Error "bo2/block-id-range" {
        finds: "A block's id lies outside 0 to 4095.",
        effect: "There is no such block. WorldPainter fails on a negative id.",
        mend: "Read ids as unsigned bytes when converting from a schematic.",
    }
    BLOCK_CHOICES = Warning "bo2/block-choices" {
        finds: "A block line lists random choices, as in `17.1(1),0.0(2)`.",
        effect: "One fork understands this. TerrainControl drops the line, and WorldPainter refuses the file.",
        mend: "Choose one block, or use BO3's RandomBlock.",
    }
    BLOCK_NAME = Warning "bo2/block-name" {
        finds: "A block is given by name.",
        effect: "TerrainControl looks it up. WorldPainter refuses the file.",
        mend: "Use the numeric id.",
    }
    DATA_RANGE = Warning "bo2/data-range" {
        finds: "A data value lies outside 0 to 15.",
        effect: "WorldPainter adds the high bits to the id, so that 17.32 becomes block 19. TerrainControl leaves it to the game.",
        mend: "Mask the value with 15.",
    }
    BRANCH_RANGE = Warning "bo2/branch-range" {
        finds: "A branch's direction lies outside 0 to 3, or its chance outside 1 to 100.",
        effect: "The loaders accept it unchecked.",
        mend: "Correct the numbers, or remove the branch.",
    }
    DUPLICATE_POSITION = Warning "bo2/duplicate-position" {
        finds: "Two lines put different blocks at one position.",
        effect: "The later one wins.",
        mend: "Delete the line that is not meant.",
    }
    MISSING_META_HEADER = Warning "bo2/missing-meta-header" {
        finds: "The file has no [META] line.",
        effect: "TerrainControl loads it. WorldPainter refuses it.",
        mend: "Make [META] the first line.",
    }
    MISSING_DATA_HEADER = Warning "bo2/missing-data-header" {
        finds: "The first block line is not under [DATA].",
        effect: "TerrainControl loads it. WorldPainter refuses it.",
        mend: "Put a [DATA] line between the options and the blocks.",
    }
    BOM = Warning "bo2/bom" {
        finds: "The file starts with a UTF-8 byte-order mark.",
        effect: "TerrainControl loads it. WorldPainter misses [META] and refuses it.",
        mend: "Save it as ASCII, or as UTF-8 without a BOM.",
    }
    NONPORTABLE_LINE = Warning "bo2/nonportable-line" {
        finds: "A line is spelt in a way that only TerrainControl takes: `=` or `id:data` in a block, `key: value`, outer blanks, an odd header, or a comment or option in the wrong section.",
        effect: "TerrainControl loads it. WorldPainter refuses the file.",
        mend: "Keep to [META], `key=value` lines, [DATA] and `x,z,y:id.data` lines, with no comments.",
    }
    STRAY_LINE = Warning "bo2/stray-line" {
        finds: "A line is no header, option, block or comment.",
        effect: "TerrainControl ignores it. WorldPainter refuses the file if it follows a header.",
        mend: "Delete it.",
    }
    OPTION_MISREAD = Warning "bo2/option-misread" {
        finds: "The value of a `key=value` option holds `:` or `(`.",
        effect: "TerrainControl splits the line there, never sees the key, and silently uses the default.",
        mend: "Write a data value with a dot: `3.1`, not `3:1`.",
    }
    OPTION_VALUE = Warning "bo2/option-value" {
        finds: "A flag is not true or false, or a number does not parse.",
        effect: "TerrainControl logs it and uses the default.",
        mend: "Write True or False, or a plain number.",
    }
    OPTION_RANGE = Warning "bo2/option-range" {
        finds: "rarity lies outside 1 to 1,000,000, collisionPercentage outside 0 to 100, or an elevation outside 0 to 256.",
        effect: "TerrainControl clamps it silently.",
        mend: "Write the value that you want within the range.",
    }
    DUPLICATE_OPTION = Warning "bo2/duplicate-option" {
        finds: "An option is given twice, with different values.",
        effect: "The later one wins.",
        mend: "Delete the line that is not meant.",
    }
    ELEVATION_ORDER = Warning "bo2/elevation-order" {
        finds: "spawnElevationMin is above spawnElevationMax, which is 128 unless it is given.",
        effect: "The object never appears. With spawnUnderGround, TerrainControl can fail.",
        mend: "Swap the two, or raise the maximum.",
    }
    TOO_TALL = Warning "bo2/too-tall" {
        finds: "The object is more than 256 blocks tall.",
        effect: "It cannot fit in TerrainControl's world.",
        mend: "Look for a mistyped height, which is the third number.",
    }
    WIDE_OBJECT = Note "bo2/wide-object" {
        finds: "The object is more than 32 blocks wide or long.",
        effect: "TerrainControl skips each try that reaches an unloaded chunk, so the object is rarer than its rarity says.",
        mend: "Split it, or centre it on its origin.",
    }
    REPEATED_BLOCK = Note "bo2/repeated-block" {
        finds: "Two lines put the same block at one position.",
        effect: "Harmless.",
        mend: "Delete one of them.",
    }
    MODDED_BLOCK_ID = Note "bo2/modded-block-id" {
        finds: "A block's id lies between 256 and 4095.",
        effect: "It needs the mod that defines that id.",
        mend: "Install the mod, or use a vanilla block.",
    }
    BRANCH_UNUSED = Note "bo2/branch-unused" {
        finds: "A block has a `#direction@chance` suffix.",
        effect: "Today's loaders parse it and never grow a branch.",
        mend: "Use BO3 for objects with branches.",
    }
    UNKNOWN_OPTION = Note "bo2/unknown-option" {
        finds: "An option's key is not one that TerrainControl knows.",
        effect: "It is ignored.",
        mend: "Check the spelling.",
    }
    OPTION_CASE = Note "bo2/option-case" {
        finds: "A known key is written in another letter case.",
        effect: "TerrainControl reads it. WorldPainter does not.",
        mend: "Use the usual spelling.",
    }
}
