//! The kinds of records, by the names in Microsoft's [MS-XLS].

pub const FORMULA: u16 = 0x0006;
pub const EOF: u16 = 0x000A;
pub const CALC_MODE: u16 = 0x000D;
pub const DATE_1904: u16 = 0x0022;
pub const FILE_PASS: u16 = 0x002F;
pub const FONT: u16 = 0x0031;
pub const CONTINUE: u16 = 0x003C;
pub const CODE_PAGE: u16 = 0x0042;
pub const COL_INFO: u16 = 0x007D;
pub const BOUND_SHEET: u16 = 0x0085;
pub const MUL_RK: u16 = 0x00BD;
pub const R_STRING: u16 = 0x00D6;
pub const XF: u16 = 0x00E0;
pub const MERGE_CELLS: u16 = 0x00E5;
pub const SST: u16 = 0x00FC;
pub const LABEL_SST: u16 = 0x00FD;
pub const CF: u16 = 0x01B1;
pub const NUMBER: u16 = 0x0203;
pub const LABEL: u16 = 0x0204;
pub const BOOL_ERR: u16 = 0x0205;
pub const STRING: u16 = 0x0207;
pub const ROW: u16 = 0x0208;
pub const RK: u16 = 0x027E;
pub const FORMAT: u16 = 0x041E;
pub const BOF: u16 = 0x0809;

// Those of Excel 2 to 4, by OpenOffice.org's "Excel File Format". The number is that of the first version to have one.
pub const INTEGER_2: u16 = 0x0002;
pub const NUMBER_2: u16 = 0x0003;
pub const LABEL_2: u16 = 0x0004;
pub const BOOL_ERR_2: u16 = 0x0005;
pub const STRING_2: u16 = 0x0007;
pub const ROW_2: u16 = 0x0008;
pub const BOF_2: u16 = 0x0009;
pub const FORMAT_2: u16 = 0x001E;
pub const COLUMN_WIDTH_2: u16 = 0x0024;
pub const FORMULA_3: u16 = 0x0206;
pub const BOF_3: u16 = 0x0209;
pub const FONT_3: u16 = 0x0231;
pub const XF_3: u16 = 0x0243;
pub const FORMULA_4: u16 = 0x0406;
pub const BOF_4: u16 = 0x0409;
pub const XF_4: u16 = 0x0443;

pub fn is_bof(kind: u16) -> bool {
    matches!(kind, BOF | BOF_2 | BOF_3 | BOF_4)
}
