module ReliabilityDsl.Language.Tests.CalendarTests

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.StructureFunctions
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private evaluate (system: MultistateSystem) (variables: int list) =
    StructureFunctionEvaluator(StructureGraph.FromSystem system).Evaluate([| for x in variables -> rational x |])

[<Theory>]
[<InlineData("5 for 2; 7 for 1", "5,5,7,5,5,7")>]
[<InlineData("5 for 2; 7 for 1; 9", "5,5,7,9,9,9")>]
[<InlineData("4", "4,4,4,4,4,4")>]
[<InlineData("for i in 1..3 if i != 2 { i for i * 60 minutes }", "1,3,3,3,1,3")>]
[<InlineData("for h in loads { h.MW for h.Length }", "30,20,20,30,20,20")>]
let ``Calendar_AtWholeHours_HasValueOfTheStepThatStarts`` (steps: string) (expected: string) : unit =
    let text =
        $"time unit hours; table loads = \"data.csv\"; calendar c {{ {steps} }}; system = c"

    let calendar =
        (checkWith [] "MW,Length\n30,1\n20,2" text |> defaultSystem).Shared.Calendars[0]

    let values =
        [
            for t in 0..5 -> string calendar.Space.Values[calendar.Ranks[calendar.StepAt(rational t)]]
        ]

    Assert.Equal(expected, String.concat "," values)

[<Fact>]
let ``Calendar_HundredThousandSteps_KeepsAll`` () : unit =
    let calendar =
        (system "calendar c { for i in 1..100000 { mod(i, 7) for 0.5 } }; system = c").Shared.Calendars[0]

    Assert.Equal(rational 50_000, calendar.Period.Value)
    Assert.Equal(7, calendar.Space.Values.Length)

[<Fact>]
let ``CalendarsAndPeriodicEvents_SharedByComponents_LinkNone`` () : unit =
    let model =
        system
            """
            for k in 1..2 { calendar shift[k] { 1 for k; 0 for 1 } }
            event test every 10
            lifecycle Unit(hours) { state 1 for fixed(5) speed hours; state 0; 0 -> 1 on test }
            component a, b : Unit(hours = shift[2])
            component c : binary(mttf = 1)
            system = a + b + c"""

    let describe (group: DependencyGroup) =
        $"%A{group.Components} %A{group.Events} %A{group.Calendars}"

    Assert.Equal<string>([ "[|0|] [|0|] [|1|]"; "[|1|] [|0|] [|1|]" ], Array.map describe model.DependencyGroups)
    Assert.Equal(rational 10, model.Shared.Events[0].Schedule.First.Value)

[<Theory>]
[<InlineData("", 120, 0, 100, 20)>]
[<InlineData("", 30, 0, 30, -70)>]
[<InlineData("", 30, 1, 100, -70)>]
[<InlineData(", rate = 10", 30, 1, 40, -10)>]
[<InlineData(", rate = 10", 30, 0, 30, -10)>]
[<InlineData(", rate = 10", 120, 1, 100, 10)>]
let ``Storage_SupplyAndContent_GiveDeliveryAndInflow``
    (options: string)
    (supply: int)
    (hasContent: int)
    (delivered: int)
    (inflow: int)
    : unit =
    let model =
        system
            $"""
            system = tank
            storage tank(supply = well, demand = load, capacity = 5{options})
            calendar load {{ 100 for 1; 0 for 1 }}
            component well {{ state 120 for fixed(1); state 30 for fixed(1) }}"""

    let variables = [ supply; 100; hasContent ]
    Assert.Equal(rational delivered, evaluate model variables)
    Assert.Equal(rational inflow, evaluate (model.WithStructure model.Shared.Storages[0].NetInflow) variables)

[<Fact>]
let ``Storage_InSpeed_LinksTheComponentsOfItsSupply`` () : unit =
    let model =
        system
            """
            component well : binary(mttf = 9, mttr = 1)
            storage tank[1](supply = well, demand = 1, capacity = 5)
            storage tank[2](supply = tank[1], demand = 1, capacity = 5)
            component pump : binary(mttf = 9, speed = tank[2])
            system = pump"""

    let group = Assert.Single model.DependencyGroups
    Assert.Equal<int>([ 0; 1 ], group.Components)
    Assert.Equal<int>([ 0; 1 ], group.Storages)

[<Theory>]
[<InlineData("length", 3, true)>]
[<InlineData("length", 0, false)>]
[<InlineData("pace", 3, true)>]
[<InlineData("phase", 3, false)>]
[<InlineData("load", 3, false)>]
[<InlineData("period", 3, true)>]
[<InlineData("size", 3, true)>]
[<InlineData("size", 1, false)>]
let ``LateBinding_ParamOfScheduleOrStorage_HoldsUnlessStructuralOrInvalid``
    (name: string)
    (value: int)
    (holds: bool)
    : unit =
    let compilation =
        check
            """
            param length, pace, phase, load, period, size = 2
            calendar inSpeed { pace for length; 1 for 1 }
            calendar inCondition { phase for 1; 1 for 1 }
            calendar inSystem { load for 1; 1 for 1 }
            event test every period
            component a { state 1 for fixed(1) speed inSpeed; state 0; 0 -> 1 on test; 0 -> 1 when inCondition }
            storage tank(supply = a, demand = inSystem, capacity = size, start = 2)
            system = tank"""

    let values = Dictionary(dict [ name, rational value ])

    let binding =
        ParameterBinding.TryCreate(compilation.Systems, compilation.Parameters, values, [||])

    Assert.Equal(holds, not (isNull binding))

    if holds then
        Assert.Contains(rational value, binding.Systems[0].Shared.Quantities |> Seq.map _.Value)
