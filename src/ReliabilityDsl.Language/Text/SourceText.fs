namespace ReliabilityDsl.Language

open System
open ReliabilityDsl.Engine.Diagnostics

/// A range of offsets into `SourceText.Text`. The end is exclusive.
type internal Span = { Start: int; End: int }

/// A line and a column, which both count from 1. Columns count UTF-16 code units, as editors do.
type internal Position = { Line: int; Column: int }

/// The text of a source file, with every line end converted to a line feed.
type internal SourceText(file: string, original: string) =
    let text = original.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n')

    let lineStarts =
        lazy
            (let starts = ResizeArray<int>()
             starts.Add 0

             for i in 0 .. text.Length - 1 do
                 if text[i] = '\n' then
                     starts.Add(i + 1)

             starts)

    /// The file name that diagnostics show.
    member _.File: string = file

    member _.Text: string = text

    member _.Slice(span: Span) : string =
        text.Substring(span.Start, span.End - span.Start)

    member _.PositionOf(offset: int) : Position =
        let found = lineStarts.Value.BinarySearch offset
        let line = if found >= 0 then found else ~~~found - 1

        {
            Line = line + 1
            Column = offset - lineStarts.Value[line] + 1
        }

    /// Returns the span of a line without its line end. Lines count from 1.
    member _.Line(line: int) : Span =
        let starts = lineStarts.Value

        let stop =
            if line < starts.Count then
                starts[line] - 1
            else
                text.Length

        { Start = starts[line - 1]; End = stop }

    /// The location of a span, for a diagnostic.
    member this.Locate(span: Span) : SourceLocation =
        let start = this.PositionOf span.Start
        let stop = this.PositionOf span.End
        let line = this.Line start.Line
        let lineText = text.AsMemory(line.Start, line.End - line.Start)
        SourceLocation(file, start.Line, start.Column, stop.Line, stop.Column, lineText)
