module ReliabilityDsl.Language.Tests.CompletionTests

open System
open FsCheck.FSharp
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Testing
open Xunit

let private declarations =
    """
time unit hours
param repair = 8
table lines = "data.csv"
lifecycle Pump(life, size = 1) { state 1 }
component main, "PL-101" : Pump(life = 1)
network grid { S -> A : main; A -> T : 1 }
crew fitters = 1
stock rotors = 1 lead fixed(1)
event storm after fixed(1)
"""

let private suggestAt (text: string) (cursor: int) =
    let parsed = parse text
    let columns = Func<string, string seq>(fun _ -> [ "UID"; " From Bus" ])

    Cursor.locate parsed.Source.Text cursor
    |> Option.toList
    |> List.collect (Completion.suggest parsed (Occurrences.findAll parsed) columns)

/// Returns the completions at the `|` in a text. The common declarations are appended to the text.
let private completionsAt (marked: string) =
    suggestAt (marked.Replace("|", "") + declarations) (marked.IndexOf '|')
    |> List.map _.Text

[<Theory>]
[<InlineData("|", "component,system,param,let,lifecycle,network,table,time,crew,stock,event,calendar,storage,for")>]
[<InlineData("let a = 1; comp|",
             "component,system,param,let,lifecycle,network,table,time,crew,stock,event,calendar,storage,for")>]
[<InlineData("for i in 1..2 { |", "component,param,crew,stock,event,calendar,storage,for")>]
[<InlineData("param q ~ |", "lognormal,normal,beta,gamma,uniform,triangular,exponential,weibull,fixed")>]
[<InlineData("param q ~ beta(alpha = 1, |", "beta = ")>]
[<InlineData("storage s(supply = 1, |", "demand = ,capacity = ,start = ,rate = ")>]
[<InlineData("calendar c { 1 for 2; (3) |", "for,and,or")>]
[<InlineData("event e every (3) |", "from,and,or")>]
[<InlineData("time |", "unit")>]
[<InlineData("time unit h|", "seconds,minutes,hours,days,weeks,months,years")>]
[<InlineData("component |", "")>]
[<InlineData("let a = 1 # ma|", "")>]
[<InlineData("let a = 12|", "")>]
[<InlineData("component x : |", "Pump,binary")>]
[<InlineData("component x : Pump(|", "life = ,size = ")>]
[<InlineData("component x : Pump(life = min(1, 2),\n  s|)", "size = ")>]
[<InlineData("component x : Pump(li| = 1, size = 2)", "life")>]
[<InlineData("component x : binary(mttf = 1, |)", "mttr = ,value = ,speed = ,using = ,priority = ,down = ")>]
[<InlineData("component x : binary(up = weibull(shape = 2, |", "scale = ,mean = ")>]
[<InlineData("component x : binary(up = |", "exponential,weibull,gamma,lognormal,uniform,triangular,fixed")>]
[<InlineData("component x { state a = 1 for e| }", "exponential,weibull,gamma,lognormal,uniform,triangular,fixed")>]
[<InlineData("component x { state a = 1 for lognormal(mu = 1, |) }", "sigma = ")>]
[<InlineData("component x { state 2 | }", "for,probability,working")>]
[<InlineData("component x {\n state a = 1\n |\n state 0\n}", "state,start,for,a,0")>]
[<InlineData("component x {\n state a = 1\n a -> |\n state \"b c\" = 0", "a,\"b c\"")>]
[<InlineData("component x { state a = 1; start | }", "a")>]
[<InlineData("component x { state a = 1; a -> a | }", "after,when,on,probability")>]
[<InlineData("component x { state a = 1; a -> a probability 0.5, | }", "a")>]
[<InlineData("component x { state a = 1; a -> a on | }", "storm")>]
[<InlineData("component x { state a = 1; a -> a after fixed(1) | }", "speed,using")>]
[<InlineData("component x { state a = 1 for fixed(1) using fitters, | }", "fitters,rotors")>]
[<InlineData("component x { state a = 1 for fixed(1) using fitters | }", "priority,working")>]
[<InlineData("component x { for k in 1..2 { state s[k] = k; s[k] -> | } }", "s")>]
[<InlineData("component x : binary(mttf = 1, mttr = 1, using = |)", "fitters,rotors")>]
[<InlineData("lifecycle L(e) { state 1; 1 -> 1 on e }; component x : L(e = |)", "fitters,rotors,storm")>]
[<InlineData("component x[1..2] : binary(p = 1); event e when x[1] is |", "up,down")>]
[<InlineData("event e when main is |", "1")>]
[<InlineData("event e |", "after,when,every")>]
[<InlineData("event e when main |", "and,or,is")>]
[<InlineData("component x { state a = 1 working A; state b = 1 working | }", "A")>]
[<InlineData("system = maxflow(|", "grid")>]
[<InlineData("system = maxflow(grid, S, |)", "S,A,T")>]
[<InlineData("system = maxflow(grid, {S, |}, T)", "S,A,T")>]
[<InlineData("system = connected(|", "grid")>]
[<InlineData("system = connected(grid, {S, |})", "S,A,T")>]
[<InlineData("lifecycle connected(v) { state s = v }; component x : connected(|)", "v = ")>]
[<InlineData("network other { X -> Y : 1; for i in 1..2 { Y -> | } }", "i,X,Y")>]
[<InlineData("for line in lines { component x[line.|] : Pump }", "UID,\"From Bus\",row")>]
[<InlineData("system = sum(line.\"Fr|\" for line in lines)", "UID,\"From Bus\",row")>]
[<InlineData("system = if main > repair |", "then,and,or")>]
[<InlineData("system = sum(main for i |", "in")>]
let ``Suggest_AtCursor_ReturnsExactlyExpectedItems`` (marked: string) (expected: string) : unit =
    Assert.Equal(expected, String.concat "," (completionsAt marked))

[<Theory>]
[<InlineData("system = min(ma|", "main,\"PL-101\",repair,atleast,mincut-sum,if", "Pump,grid,weibull,state")>]
[<InlineData("let a = (((\nlet b = main +\n  |", "main", "b,component")>]
[<InlineData("param p = |", "repair,min", "main,p")>]
[<InlineData("component x { state a = 1 for fixed(1) speed | }", "main,repair", "fitters,using")>]
[<InlineData("component x { state a = 1; a -> a when | }", "main,repair", "storm")>]
[<InlineData("param p = 3 |", "hours,years", "repair")>]
[<InlineData("system = sum(x[|] for i in 1..3)", "i,repair", "main")>]
[<InlineData("for k in |", "lines,repair", "main")>]
[<InlineData("lifecycle L(a, b = min(1, c)) { state 1 for fixed(|) }", "a,b,repair", "c,main,life")>]
[<InlineData("for i in 1..2 { component x[i] : Pump }\nlet a = |", "x", "i")>]
[<InlineData("network other { X -> Y : 2 * | }", "main", "X")>]
[<InlineData("lifecycle L(a) {\n state 1\nsystem = |", "main", "a,state")>]
let ``Suggest_AtCursor_ReturnsOnlyNamesInScope`` (marked: string) (expected: string) (unexpected: string) : unit =
    let offered = Set(completionsAt marked)
    Assert.Empty(Set(expected.Split ',') - offered)
    Assert.Empty(Set.intersect (Set(unexpected.Split ',')) offered)

[<Fact>]
let ``Suggest_DamagedText_ReturnsDistinctItemsForWordAtCursor`` () : unit =
    let cut =
        Gen.zip
            (Gen.oneof [ RandomSyntax.damagedSample; Gen.map SyntaxPrinter.model RandomSyntax.model ])
            (Gen.choose (0, 9999))
        |> Gen.map (fun (text, position) -> text, position % (text.Length + 1))

    Seeded.ForAll(
        cut,
        600,
        fun (fullText: string, cursor) ->
            for text in [ fullText; fullText.Substring(0, cursor) ] do
                Assert.Distinct(suggestAt text cursor |> List.map _.Text)

                for context in Option.toList (Cursor.locate text cursor) do
                    Assert.InRange(cursor, context.Word.Start, context.Word.End)
    )
