//! The worksheet functions of Excel 2007, with the numbers that xls and xlsb formulas call them by.

const VARIES: u8 = u8::MAX;

/// A function's name, and how many arguments it takes when a call does not say.
pub fn by_number(number: u16) -> Option<(&'static str, Option<u8>)> {
    let (_, name, arguments) = FUNCTIONS[FUNCTIONS.binary_search_by_key(&number, |function| function.0).ok()?];
    Some((name, (arguments != VARIES).then_some(arguments)))
}

/// Later functions need the prefix `_xlfn.` in a file.
pub fn is_in_excel_2007(name: &str) -> bool {
    FUNCTIONS.iter().any(|function| function.1 == name)
}

/// Whether Excel takes a call with that many arguments, as far as is known here.
pub fn takes(name: &str, count: usize) -> bool {
    const FIRST_OF_TOOLPAK: u16 = 384;
    match FUNCTIONS.iter().find(|function| function.1 == name) {
        None => true,
        Some((_, "BETADIST", _)) => (3..=5).contains(&count),
        Some((_, "ROW" | "COLUMN", _)) => count <= 1,
        Some((.., VARIES)) => count > 0,
        // The table gives the most that these take.
        Some(&(FIRST_OF_TOOLPAK.., _, most)) => count <= usize::from(most),
        Some(&(.., exact)) => count == usize::from(exact),
    }
}

/// `Ftab` in MS-XLS and MS-XLSB, without the functions of macro sheets.
#[rustfmt::skip]
const FUNCTIONS: &[(u16, &str, u8)] = &[
    (0, "COUNT", VARIES), (1, "IF", VARIES), (2, "ISNA", 1), (3, "ISERROR", 1), (4, "SUM", VARIES),
    (5, "AVERAGE", VARIES), (6, "MIN", VARIES), (7, "MAX", VARIES), (8, "ROW", VARIES), (9, "COLUMN", VARIES),
    (10, "NA", 0), (11, "NPV", VARIES), (12, "STDEV", VARIES), (13, "DOLLAR", VARIES), (14, "FIXED", VARIES),
    (15, "SIN", 1), (16, "COS", 1), (17, "TAN", 1), (18, "ATAN", 1), (19, "PI", 0), (20, "SQRT", 1), (21, "EXP", 1),
    (22, "LN", 1), (23, "LOG10", 1), (24, "ABS", 1), (25, "INT", 1), (26, "SIGN", 1), (27, "ROUND", 2),
    (28, "LOOKUP", VARIES), (29, "INDEX", VARIES), (30, "REPT", 2), (31, "MID", 3), (32, "LEN", 1), (33, "VALUE", 1),
    (34, "TRUE", 0), (35, "FALSE", 0), (36, "AND", VARIES), (37, "OR", VARIES), (38, "NOT", 1), (39, "MOD", 2),
    (40, "DCOUNT", 3), (41, "DSUM", 3), (42, "DAVERAGE", 3), (43, "DMIN", 3), (44, "DMAX", 3), (45, "DSTDEV", 3),
    (46, "VAR", VARIES), (47, "DVAR", 3), (48, "TEXT", 2), (49, "LINEST", VARIES), (50, "TREND", VARIES),
    (51, "LOGEST", VARIES), (52, "GROWTH", VARIES), (56, "PV", VARIES), (57, "FV", VARIES), (58, "NPER", VARIES),
    (59, "PMT", VARIES), (60, "RATE", VARIES), (61, "MIRR", 3), (62, "IRR", VARIES), (63, "RAND", 0),
    (64, "MATCH", VARIES), (65, "DATE", 3), (66, "TIME", 3), (67, "DAY", 1), (68, "MONTH", 1), (69, "YEAR", 1),
    (70, "WEEKDAY", VARIES), (71, "HOUR", 1), (72, "MINUTE", 1), (73, "SECOND", 1), (74, "NOW", 0), (75, "AREAS", 1),
    (76, "ROWS", 1), (77, "COLUMNS", 1), (78, "OFFSET", VARIES), (82, "SEARCH", VARIES), (83, "TRANSPOSE", 1),
    (86, "TYPE", 1), (97, "ATAN2", 2), (98, "ASIN", 1), (99, "ACOS", 1), (100, "CHOOSE", VARIES),
    (101, "HLOOKUP", VARIES), (102, "VLOOKUP", VARIES), (105, "ISREF", 1), (109, "LOG", VARIES), (111, "CHAR", 1),
    (112, "LOWER", 1), (113, "UPPER", 1), (114, "PROPER", 1), (115, "LEFT", VARIES), (116, "RIGHT", VARIES),
    (117, "EXACT", 2), (118, "TRIM", 1), (119, "REPLACE", 4), (120, "SUBSTITUTE", VARIES), (121, "CODE", 1),
    (124, "FIND", VARIES), (125, "CELL", VARIES), (126, "ISERR", 1), (127, "ISTEXT", 1), (128, "ISNUMBER", 1),
    (129, "ISBLANK", 1), (130, "T", 1), (131, "N", 1), (140, "DATEVALUE", 1), (141, "TIMEVALUE", 1), (142, "SLN", 3),
    (143, "SYD", 4), (144, "DDB", VARIES), (148, "INDIRECT", VARIES), (162, "CLEAN", 1), (163, "MDETERM", 1),
    (164, "MINVERSE", 1), (165, "MMULT", 2), (167, "IPMT", VARIES), (168, "PPMT", VARIES), (169, "COUNTA", VARIES),
    (183, "PRODUCT", VARIES), (184, "FACT", 1), (189, "DPRODUCT", 3), (190, "ISNONTEXT", 1), (193, "STDEVP", VARIES),
    (194, "VARP", VARIES), (195, "DSTDEVP", 3), (196, "DVARP", 3), (197, "TRUNC", VARIES), (198, "ISLOGICAL", 1),
    (199, "DCOUNTA", 3), (204, "USDOLLAR", VARIES), (205, "FINDB", VARIES), (206, "SEARCHB", VARIES),
    (207, "REPLACEB", 4), (208, "LEFTB", VARIES), (209, "RIGHTB", VARIES), (210, "MIDB", 3), (211, "LENB", 1),
    (212, "ROUNDUP", 2), (213, "ROUNDDOWN", 2), (214, "ASC", 1), (215, "DBCS", 1), (216, "RANK", VARIES),
    (219, "ADDRESS", VARIES), (220, "DAYS360", VARIES), (221, "TODAY", 0), (222, "VDB", VARIES),
    (227, "MEDIAN", VARIES), (228, "SUMPRODUCT", VARIES), (229, "SINH", 1), (230, "COSH", 1), (231, "TANH", 1),
    (232, "ASINH", 1), (233, "ACOSH", 1), (234, "ATANH", 1), (235, "DGET", 3), (244, "INFO", 1), (247, "DB", VARIES),
    (252, "FREQUENCY", 2), (261, "ERROR.TYPE", 1), (269, "AVEDEV", VARIES), (270, "BETADIST", VARIES),
    (271, "GAMMALN", 1), (272, "BETAINV", VARIES), (273, "BINOMDIST", 4), (274, "CHIDIST", 2), (275, "CHIINV", 2),
    (276, "COMBIN", 2), (277, "CONFIDENCE", 3), (278, "CRITBINOM", 3), (279, "EVEN", 1), (280, "EXPONDIST", 3),
    (281, "FDIST", 3), (282, "FINV", 3), (283, "FISHER", 1), (284, "FISHERINV", 1), (285, "FLOOR", 2),
    (286, "GAMMADIST", 4), (287, "GAMMAINV", 3), (288, "CEILING", 2), (289, "HYPGEOMDIST", 4), (290, "LOGNORMDIST", 3),
    (291, "LOGINV", 3), (292, "NEGBINOMDIST", 3), (293, "NORMDIST", 4), (294, "NORMSDIST", 1), (295, "NORMINV", 3),
    (296, "NORMSINV", 1), (297, "STANDARDIZE", 3), (298, "ODD", 1), (299, "PERMUT", 2), (300, "POISSON", 3),
    (301, "TDIST", 3), (302, "WEIBULL", 4), (303, "SUMXMY2", 2), (304, "SUMX2MY2", 2), (305, "SUMX2PY2", 2),
    (306, "CHITEST", 2), (307, "CORREL", 2), (308, "COVAR", 2), (309, "FORECAST", 3), (310, "FTEST", 2),
    (311, "INTERCEPT", 2), (312, "PEARSON", 2), (313, "RSQ", 2), (314, "STEYX", 2), (315, "SLOPE", 2),
    (316, "TTEST", 4), (317, "PROB", VARIES), (318, "DEVSQ", VARIES), (319, "GEOMEAN", VARIES),
    (320, "HARMEAN", VARIES), (321, "SUMSQ", VARIES), (322, "KURT", VARIES), (323, "SKEW", VARIES),
    (324, "ZTEST", VARIES), (325, "LARGE", 2), (326, "SMALL", 2), (327, "QUARTILE", 2), (328, "PERCENTILE", 2),
    (329, "PERCENTRANK", VARIES), (330, "MODE", VARIES), (331, "TRIMMEAN", 2), (332, "TINV", 2),
    (336, "CONCATENATE", VARIES), (337, "POWER", 2), (342, "RADIANS", 1), (343, "DEGREES", 1),
    (344, "SUBTOTAL", VARIES), (345, "SUMIF", VARIES), (346, "COUNTIF", 2), (347, "COUNTBLANK", 1), (350, "ISPMT", 4),
    (351, "DATEDIF", 3), (352, "DATESTRING", 1), (353, "NUMBERSTRING", 2), (354, "ROMAN", VARIES),
    (358, "GETPIVOTDATA", VARIES), (359, "HYPERLINK", VARIES), (360, "PHONETIC", 1), (361, "AVERAGEA", VARIES),
    (362, "MAXA", VARIES), (363, "MINA", VARIES), (364, "STDEVPA", VARIES), (365, "VARPA", VARIES),
    (366, "STDEVA", VARIES), (367, "VARA", VARIES), (368, "BAHTTEXT", 1), (379, "RTD", VARIES),
    (380, "CUBEVALUE", VARIES), (381, "CUBEMEMBER", 3), (382, "CUBEMEMBERPROPERTY", 3), (383, "CUBERANKEDMEMBER", 4),
    (384, "HEX2BIN", 2), (385, "HEX2DEC", 1), (386, "HEX2OCT", 2), (387, "DEC2BIN", 2), (388, "DEC2HEX", 2),
    (389, "DEC2OCT", 2), (390, "OCT2BIN", 2), (391, "OCT2HEX", 2), (392, "OCT2DEC", 1), (393, "BIN2DEC", 1),
    (394, "BIN2OCT", 2), (395, "BIN2HEX", 2), (396, "IMSUB", 2), (397, "IMDIV", 2), (398, "IMPOWER", 2),
    (399, "IMABS", 1), (400, "IMSQRT", 1), (401, "IMLN", 1), (402, "IMLOG2", 1), (403, "IMLOG10", 1), (404, "IMSIN", 1),
    (405, "IMCOS", 1), (406, "IMEXP", 1), (407, "IMARGUMENT", 1), (408, "IMCONJUGATE", 1), (409, "IMAGINARY", 1),
    (410, "IMREAL", 1), (411, "COMPLEX", 3), (412, "IMSUM", VARIES), (413, "IMPRODUCT", VARIES), (414, "SERIESSUM", 4),
    (415, "FACTDOUBLE", 1), (416, "SQRTPI", 1), (417, "QUOTIENT", 2), (418, "DELTA", 2), (419, "GESTEP", 2),
    (420, "ISEVEN", 1), (421, "ISODD", 1), (422, "MROUND", 2), (423, "ERF", 2), (424, "ERFC", 1), (425, "BESSELJ", 2),
    (426, "BESSELK", 2), (427, "BESSELY", 2), (428, "BESSELI", 2), (429, "XIRR", 3), (430, "XNPV", 3),
    (431, "PRICEMAT", 6), (432, "YIELDMAT", 6), (433, "INTRATE", 5), (434, "RECEIVED", 5), (435, "DISC", 5),
    (436, "PRICEDISC", 5), (437, "YIELDDISC", 5), (438, "TBILLEQ", 3), (439, "TBILLPRICE", 3), (440, "TBILLYIELD", 3),
    (441, "PRICE", 7), (442, "YIELD", 7), (443, "DOLLARDE", 2), (444, "DOLLARFR", 2), (445, "NOMINAL", 2),
    (446, "EFFECT", 2), (447, "CUMPRINC", 6), (448, "CUMIPMT", 6), (449, "EDATE", 2), (450, "EOMONTH", 2),
    (451, "YEARFRAC", 3), (452, "COUPDAYBS", 4), (453, "COUPDAYS", 4), (454, "COUPDAYSNC", 4), (455, "COUPNCD", 4),
    (456, "COUPNUM", 4), (457, "COUPPCD", 4), (458, "DURATION", 6), (459, "MDURATION", 6), (460, "ODDLPRICE", 8),
    (461, "ODDLYIELD", 8), (462, "ODDFPRICE", 8), (463, "ODDFYIELD", 8), (464, "RANDBETWEEN", 2), (465, "WEEKNUM", 2),
    (466, "AMORDEGRC", 7), (467, "AMORLINC", 7), (468, "CONVERT", 3), (469, "ACCRINT", 8), (470, "ACCRINTM", 5),
    (471, "WORKDAY", 3), (472, "NETWORKDAYS", 3), (473, "GCD", VARIES), (474, "MULTINOMIAL", VARIES),
    (475, "LCM", VARIES), (476, "FVSCHEDULE", 2), (477, "CUBEKPIMEMBER", 4), (478, "CUBESET", 5),
    (479, "CUBESETCOUNT", 1), (480, "IFERROR", 2), (481, "COUNTIFS", VARIES), (482, "SUMIFS", VARIES),
    (483, "AVERAGEIF", VARIES), (484, "AVERAGEIFS", VARIES),
];
