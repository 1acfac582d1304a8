//! What can be wrong with a cubeset. One bad piece makes the server drop the whole file.

crate::model::rules! {
    GZIP = Error "cubeset/gzip" {
        finds: "The file starts as gzip data, but the stream is cut off or corrupt.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Copy it again, or compress the text again.",
    }
    SIGNATURE = Error "cubeset/signature" {
        finds: "The text `CubesetFormatVersion =`, with exactly one space, is not in the first 8,192 bytes.",
        effect: "Cuberite takes it for an unknown format, and generates nothing from it.",
        mend: "Put Metadata first and write the key without brackets, or add that text in a comment at the top.",
    }
    LUA_SYNTAX = Error "cubeset/lua-syntax" {
        finds: "The text is not valid Lua 5.1, or does arithmetic on something that is no number.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Look for a missing comma, brace or quote just before the place. Save without a byte-order mark.",
    }
    LUA_RUNTIME = Error "cubeset/lua-runtime" {
        finds: "Running the file's code raises an error, or passes the sandbox's limit of 2 seconds or 256 MiB.",
        effect: "Cuberite generates nothing from the file, or hangs on it.",
        mend: "Correct the code, or write the data out as literals.",
    }
    VERSION = Error "cubeset/version" {
        finds: "Cubeset.Metadata.CubesetFormatVersion is missing, or is not 1.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Write `CubesetFormatVersion = 1` in Metadata, and assign the global Cubeset, not a local.",
    }
    NO_PIECES = Error "cubeset/no-pieces" {
        finds: "Pieces is missing, is not a table, or is empty.",
        effect: "Cuberite generates nothing. With an empty list it divides by zero when choosing a start.",
        mend: "Add at least one piece, or remove the file from the generator's settings.",
    }
    ARRAY_GAP = Error "cubeset/array-gap" {
        finds: "Pieces or Connectors has numbered entries at or after the first that is not a table.",
        effect: "Cuberite stops there, and silently loses the rest.",
        mend: "Number the entries from 1 without a gap, or leave the numbers out.",
    }
    HITBOX_MISSING = Error "cubeset/hitbox-missing" {
        finds: "One of a Hitbox's six members is missing, or is not a number.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Give MinX, MinY, MinZ, MaxX, MaxY and MaxZ, in that letter case.",
    }
    SIZE_MISSING = Error "cubeset/size-missing" {
        finds: "An inline piece's Size.x, y or z is missing, or is below 1.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Give Size = { x = …, y = …, z = … }, with lower-case keys.",
    }
    BLOCK_DATA_MISSING = Error "cubeset/block-data-missing" {
        finds: "A piece names no schematic, and its BlockData or BlockDefinitions is not a table of strings.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Give both tables, or a SchematicFileName.",
    }
    SCHEMATIC_KEY = Error "cubeset/schematic-key" {
        finds: "A piece has SchematicFile, as the specification's example does, and no blocks of its own.",
        effect: "Cuberite never reads that key, and generates nothing from the file.",
        mend: "Rename the key to SchematicFileName.",
    }
    BLOCK_DATA_LENGTH = Error "cubeset/block-data-length" {
        finds: "The strings of BlockData do not add up to x × y × z letters.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Give each of the y levels z rows of x letters, or correct Size. A letter is one byte.",
    }
    UNDEFINED_LETTER = Error "cubeset/undefined-letter" {
        finds: "A letter of BlockData has no definition.",
        effect: "Cuberite places air there. A debug build aborts.",
        mend: "Add `letter:id:meta` to BlockDefinitions. Neither a space nor a colon can be a letter.",
    }
    BLOCK_RANGE = Error "cubeset/block-range" {
        finds: "A definition's id is not a number from 0 to 255, or its meta is not one from 0 to 15.",
        effect: "Cuberite silently places another block; a name gives air.",
        mend: "Use the numeric id and meta of Minecraft 1.12.",
    }
    CONNECTORS_MISSING = Error "cubeset/connectors-missing" {
        finds: "A piece's Connectors is not a table.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Write `Connectors = {}` for a piece with none.",
    }
    CONNECTOR_MALFORMED = Error "cubeset/connector-malformed" {
        finds: "One of a connector's five fields is missing or is not a number, or its direction is unknown.",
        effect: "Cuberite logs that it skips the connector, but drops the whole file.",
        mend: "Give Type, RelX, RelY, RelZ and Direction. A direction is 0 to 13, or a quoted name such as \"x+\".",
    }
    METADATA_MISSING = Error "cubeset/metadata-missing" {
        finds: "A piece has no Metadata table.",
        effect: "Cuberite generates nothing from the file, and does not say why.",
        mend: "Add Metadata, with at least IsStarting and MergeStrategy.",
    }
    SCHEMATIC_MISSING = Error "cubeset/schematic-missing" {
        finds: "The file that SchematicFileName names is not a readable, regular file beside the cubeset.",
        effect: "Cuberite generates nothing from the file.",
        mend: "Copy the schematic along with the cubeset, and check the name's letter case.",
    }
    SCHEMATIC_INVALID = Error "cubeset/schematic-invalid" {
        finds: "The schematic that a piece names has an error of its own.",
        effect: "Cuberite generates nothing from the file, or loads the piece in part.",
        mend: "Mend the schematic; its error is reported too.",
    }
    START_HEIGHT_CRASH = Error "cubeset/start-height-crash" {
        finds: "No piece is a starting piece, and one has the VerticalStrategy TerrainTop or TerrainOrOceanTop.",
        effect: "Cuberite starts from a piece whose strategy has no terrain to ask, and crashes.",
        mend: "Set IsStarting to 1 on the pieces that a structure may start from.",
    }
    MOVE_TO_GROUND = Error "cubeset/move-to-ground" {
        finds: "A starting piece has MoveToGround, and no connectors.",
        effect: "Cuberite reads the first connector of an empty list.",
        mend: "Add a connector at ground level, or use a VerticalStrategy in place of MoveToGround.",
    }
    GRID_SIZE = Error "cubeset/grid-size" {
        finds: "GridSizeX or GridSizeZ is 0 or empty, in a set that is not for villages.",
        effect: "Cuberite divides by zero.",
        mend: "Give the distance between structures, or leave the key out.",
    }
    LUA_UNSUPPORTED = Warning "cubeset/lua-unsupported" {
        finds: "The code uses something that the sandbox withholds, such as io, os, require or dofile.",
        effect: "Cuberite runs it with full access to the server. voxscope cannot tell the result, and checks nothing more.",
        mend: "Read the code before you install the file. To have it checked, write the data into the file itself.",
    }
    EXPORT_FAILED = Warning "cubeset/export-failed" {
        finds: "A line starts with `-- Error: Area `, which GalExport writes in place of a piece with too many kinds of block.",
        effect: "The file loads, without that piece.",
        mend: "Export the piece as an external schematic.",
    }
    HITBOX_INVERTED = Warning "cubeset/hitbox-inverted" {
        finds: "A Hitbox's Min is above its Max.",
        effect: "Cuberite loads it as it is.",
        mend: "Swap the two.",
    }
    ROW_LENGTH = Warning "cubeset/row-length" {
        finds: "BlockData has the right total, but a string's length is not a multiple of Size.x.",
        effect: "Cuberite loads it, with the blocks between the short row and the long one shifted.",
        mend: "Make each string exactly x letters long.",
    }
    BLOCK_DEFINITION = Warning "cubeset/block-definition" {
        finds: "A definition lacks its letter or its id.",
        effect: "Cuberite logs it and skips it.",
        mend: "Write `letter:id:meta`.",
    }
    DUPLICATE_LETTER = Warning "cubeset/duplicate-letter" {
        finds: "A letter is defined twice. Only the first byte before the colon counts.",
        effect: "The later definition wins. A debug build aborts.",
        mend: "Give one of the blocks another letter.",
    }
    SCHEMATIC_PATH = Warning "cubeset/schematic-path" {
        finds: "SchematicFileName does not start with `/`.",
        effect: "Cuberite appends it to the cubeset's folder with no separator, and finds it only if the cubeset was opened by its bare name.",
        mend: "Start the name with `/`.",
    }
    NO_STARTING_PIECE = Warning "cubeset/no-starting-piece" {
        finds: "No piece has a non-zero IsStarting. `true` reads as 0.",
        effect: "Cuberite starts from any piece, and at height -1 if that has no VerticalStrategy.",
        mend: "Set IsStarting to 1 on the pieces that a structure may start from.",
    }
    VERTICAL_STRATEGY = Warning "cubeset/vertical-strategy" {
        finds: "A starting piece has no valid VerticalStrategy.",
        effect: "Cuberite logs it, and builds the structure at height 150.",
        mend: "Give Fixed|n, Range|a|b, TerrainTop|a|b or TerrainOrOceanTop|a|b.",
    }
    VERTICAL_LIMIT = Warning "cubeset/vertical-limit" {
        finds: "A VerticalLimit does not parse.",
        effect: "Cuberite logs it, and sets no limit.",
        mend: "Give None, Above|n, Below|n, or AboveTerrain, AboveTerrainAndOcean, BelowTerrain or BelowTerrainOrOcean with |a|b.",
    }
    MERGE_STRATEGY = Warning "cubeset/merge-strategy" {
        finds: "MergeStrategy is missing, or is not exactly one of the eight names.",
        effect: "Cuberite logs it, and uses msSpongePrint.",
        mend: "Give msOverwrite, msFillAir, msImprint, msLake, msSpongePrint, msDifference, msSimpleCompare or msMask.",
    }
    EXPAND_FLOOR = Warning "cubeset/expand-floor" {
        finds: "ExpandFloorStrategy is not a known name.",
        effect: "Cuberite logs it, and builds no floor.",
        mend: "Give None, RepeatBottomTillNonAir or RepeatBottomTillSolid.",
    }
    DEPTH_WEIGHT = Warning "cubeset/depth-weight" {
        finds: "A record of DepthWeight is not two integers with a colon between them.",
        effect: "Cuberite logs it and skips it.",
        mend: "Write `depth:weight|depth:weight`.",
    }
    NOT_A_NUMBER = Warning "cubeset/not-a-number" {
        finds: "A numeric key of a piece's Metadata is neither a number nor a string that spells one.",
        effect: "Cuberite silently uses the default.",
        mend: "Write 1 and 0, not true and false.",
    }
    BIOME = Warning "cubeset/biome" {
        finds: "AllowedBiomes names a biome that Cuberite does not know.",
        effect: "Cuberite logs it and skips it, so the structure never appears there.",
        mend: "Use Cuberite's name for the biome, or its number.",
    }
    INTENDED_USE = Warning "cubeset/intended-use" {
        finds: "IntendedUse is missing, or is none of Village, PieceStructures and SinglePieceStructures.",
        effect: "Cuberite logs it, and loads the file.",
        mend: "Name the generator that the set is for.",
    }
    LUA_COMPUTED = Note "cubeset/lua-computed" {
        finds: "The file has variables, calls, loops or other code beyond the assignment of constants.",
        effect: "Cuberite runs it. So does voxscope, in a sandbox, and its nodes then point to the nearest source known.",
        mend: "Nothing.",
    }
    CONNECTOR_OUTSIDE = Note "cubeset/connector-outside" {
        finds: "A connector lies outside its piece's blocks.",
        effect: "It works, and leaves a space between the pieces.",
        mend: "Nothing, if that is meant. Positions count from 0.",
    }
    CONNECTOR_UNMATCHED = Note "cubeset/connector-unmatched" {
        finds: "No connector in the set has the negated type. Village roads offer 1, 2 and -2.",
        effect: "Nothing attaches there.",
        mend: "Give the piece that should attach a connector of the negated type.",
    }
    SIZE_DIFFERS = Note "cubeset/size-differs" {
        finds: "A piece's Size disagrees with its schematic.",
        effect: "Cuberite uses the schematic's size.",
        mend: "Correct Size or remove it, and check the Hitbox too.",
    }
    OLD_EXPAND_FLOOR = Note "cubeset/old-expand-floor" {
        finds: "A piece has ShouldExpandFloor, and no ExpandFloorStrategy.",
        effect: "Cuberite logs it. Non-zero means RepeatBottomTillNonAir.",
        mend: "Replace it with ExpandFloorStrategy.",
    }
}
