/// Detects the encoding of a text file, and decodes the file.
module internal ReliabilityDsl.Language.Decoding

open System
open System.Text
open ReliabilityDsl

/// The number of bytes or characters at the start of a file that the heuristics below examine.
[<Literal>]
let private SampleSize = 4096

/// UTF-16 is assumed if the counts of zeros at even and odd indices differ by more than one in this many bytes.
[<Literal>]
let private BytesPerZeroInUtf16 = 16

/// A text file can have about one control character in this many characters. Both ratios are heuristic.
[<Literal>]
let private CharactersPerControl = 50

/// The text of a file, with the encoding that is needed to write the file back in the same way.
[<NoEquality; NoComparison>]
type Decoded =
    {
        Text: string
        Encoding: Encoding
        /// The byte-order mark. It is empty if the file has none.
        Mark: byte[]
    }

let private tryDecode (encoding: Encoding) (bytes: byte[]) (start: int) =
    try
        Some
            {
                Text = encoding.GetString(bytes, start, bytes.Length - start)
                Encoding = encoding
                Mark = bytes.AsSpan(0, start).ToArray()
            }
    with :? DecoderFallbackException ->
        None

let private tryUtf8OrWindows1252 (bytes: byte[]) (start: int) =
    match tryDecode (UTF8Encoding(false, true)) bytes start with
    | None -> tryDecode (CodePagesEncodingProvider.Instance.GetEncoding 1252) bytes start
    | text -> text

let private tryUtf16 (bigEndian: bool) =
    tryDecode (UnicodeEncoding(bigEndian, false, true))

let private tryUtf32 (bigEndian: bool) =
    tryDecode (UTF32Encoding(bigEndian, false, true))

/// Decodes a file without a byte-order mark. In UTF-16, the high byte of every ASCII character is zero, and other text
/// has no zero bytes. So the file is UTF-16 if zeros are clearly more frequent at even or at odd indices.
let private decodeWithoutMark (bytes: byte[]) =
    let sampleLength = Math.Min(bytes.Length, SampleSize)
    let zeros = [| 0; 0 |]

    for i in 0 .. sampleLength - 1 do
        if bytes[i] = 0uy then
            zeros[i % 2] <- zeros[i % 2] + 1

    if BytesPerZeroInUtf16 * Math.Abs(zeros[0] - zeros[1]) > sampleLength then
        tryUtf16 (zeros[0] > zeros[1]) bytes 0
    else
        tryUtf8OrWindows1252 bytes 0

/// A text looks binary if it has a NUL character, or many other control characters.
let private looksBinary (text: string) =
    let sampleLength = Math.Min(text.Length, SampleSize)
    let mutable controls = 0

    for i in 0 .. sampleLength - 1 do
        if text[i] < ' ' && not (Char.IsWhiteSpace text[i]) then
            controls <- controls + 1

    text.Contains '\000' || controls > 1 + sampleLength / CharactersPerControl

/// Decodes UTF-8, UTF-16, UTF-32 (only with a byte-order mark), or else Windows-1252. The text keeps its line ends and
/// has no byte-order mark. Throws a `ModelException` if the bytes are not text.
let read (bytes: byte[]) : Decoded =
    let byteAt i =
        if i < bytes.Length then int bytes[i] else -1

    let decoded =
        match byteAt 0, byteAt 1, byteAt 2, byteAt 3 with
        | 0xFF, 0xFE, 0, 0 -> tryUtf32 false bytes 4
        | 0, 0, 0xFE, 0xFF -> tryUtf32 true bytes 4
        | 0xFF, 0xFE, _, _ -> tryUtf16 false bytes 2
        | 0xFE, 0xFF, _, _ -> tryUtf16 true bytes 2
        | 0xEF, 0xBB, 0xBF, _ -> tryUtf8OrWindows1252 bytes 3
        | _ -> decodeWithoutMark bytes

    match decoded with
    | Some decoded when not (looksBinary decoded.Text) -> decoded
    | _ -> raise (ModelException("this is not a text file: it is binary, or its encoding is damaged", null))

/// Decodes the bytes as `read` does, and returns only the text.
let decode (bytes: byte[]) : string = (read bytes).Text
