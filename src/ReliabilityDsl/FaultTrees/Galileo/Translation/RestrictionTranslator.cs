using static ReliabilityDsl.FaultTrees.RelLogic;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Translates SEQ and MUTEX into the condition under which a basic event may fail. The condition predicts the states
/// of the gates after that failure, and tests the restrictions on them.
/// </summary>
internal sealed class RestrictionTranslator(
    DynamicFaultTree tree, StructureTranslator structure, RelDefinitions definitions)
{
    // A claim can make another spare gate fail, so the rivals of a restricted spare gate are predicted too.
    private readonly HashSet<DftElement> restricted = DftElement.Closure(
        tree.Elements.Where(element => element.IsRestriction),
        element => element.Children.Concat(element.SpareGates));

    /// <summary>Rejects a restriction that the failures at time 0 could break, since nothing can delay those.</summary>
    public void CheckStart(GalileoDiagnostics diagnostics)
    {
        var mayStartFailed = new HashSet<DftElement>();
        foreach (var element in tree.Elements)
        {
            var failed = element.Children.FindAll(mayStartFailed.Contains);
            var mayFail = element.Kind switch
            {
                DftElementKind.BasicEvent => !element.Failure.InitialProbability.IsZero,
                DftElementKind.Dependency => false,
                DftElementKind.Sequence => failed.Exists(child => child != element.Children[0]),
                DftElementKind.Mutex => failed.Count > 1,
                _ when element.HasMemory => failed.Contains(element.Children[0]),
                _ => element.Children.Count - failed.Count < StructureTranslator.CountRequired(element),
            };
            if (mayFail && mayStartFailed.Add(element) && element.IsRestriction)
            {
                diagnostics.Add(
                    element.Token,
                    GalileoCode.RestrictedAtStart,
                    $"'{failed[^1].Name}' may have failed at time 0, which can break the restriction '{element.Name}'",
                    "only the first child of a seq, or one child of a mutex, may fail through 'prob' alone");
            }
        }
    }

    /// <summary>The condition that the failure of a working basic event breaks no restriction.</summary>
    public RelExpression MayFail(DftElement basicEvent)
    {
        if (!restricted.Contains(basicEvent))
        {
            return True;
        }

        var affected = DftElement.Closure([basicEvent], element => element.Users.Where(restricted.Contains)
            .Concat(element.Kind == DftElementKind.Spare ? element.Children.SelectMany(each => each.SpareGates) : []));
        var prediction = new Prediction(basicEvent, structure, definitions);
        var conditions = new List<RelExpression>();
        foreach (var element in affected.OrderBy(element => element.Index))
        {
            if (element.IsRestriction)
            {
                conditions.AddRange(element.Children.Where(affected.Contains)
                    .Select(child => Any(prediction.Works(child), Permits(element, child, prediction))));
            }
            else
            {
                prediction.Add(element);
            }
        }

        return All(conditions);
    }

    private static RelExpression Permits(DftElement restriction, DftElement child, Prediction prediction) =>
        restriction.Kind == DftElementKind.Mutex
            ? All(restriction.Children.Where(other => other != child).Select(prediction.Works))
            : Not(Any(restriction.Children.TakeWhile(other => other != child).TakeLast(1).Select(prediction.Works)));

    /// <summary>The states after one basic event has failed, as expressions in the states before.</summary>
    private sealed class Prediction(DftElement basicEvent, StructureTranslator structure, RelDefinitions definitions)
    {
        private readonly Dictionary<DftElement, RelExpression> works = [];
        private readonly Dictionary<(DftElement Gate, DftElement Child), RelExpression> uses = [];

        public RelExpression Works(DftElement element) => works.GetValueOrDefault(element) ?? structure.Works(element);

        /// <summary>Predicts an element. Elements must come in the order in which they change.</summary>
        public void Add(DftElement element) => works[element] = Shorten(element, element.Kind switch
        {
            DftElementKind.BasicEvent => False,
            DftElementKind.PriorityAnd or DftElementKind.PriorityOr => Any(
                GateStates.IsIn(element, GateStates.FailSafe),
                All(structure.Works(element), Not(GateStates.PriorityGateFails(element, Works)))),
            _ when element.SharesSpares => PredictSpareGate(element),
            _ => AtLeast(StructureTranslator.CountRequired(element), element.Children.Select(Works)),
        });

        private RelExpression PredictSpareGate(DftElement gate)
        {
            // This holds if the gate has lost its child, and has found no other to the left of the current one.
            var isSearching = False;
            foreach (var child in gate.Children)
            {
                var rivals = child.SpareGates.Where(other => other != gate)
                    .Select(other => uses.GetValueOrDefault((other, child)) ?? GateStates.Uses(other, child));
                var isAvailable = All(Works(child), Not(Any(rivals)));
                var usesNow = GateStates.Uses(gate, child);
                uses[(gate, child)] = Shorten(gate, Any(usesNow, All(isSearching, isAvailable)));
                isSearching = Shorten(gate, Any(All(usesNow, Not(Works(child))), All(isSearching, Not(isAvailable))));
            }

            return All(structure.Works(gate), Not(isSearching));
        }

        private RelExpression Shorten(DftElement element, RelExpression value) =>
            definitions.Shorten(value, $"{element.Name}_after_{basicEvent.Name}", element);
    }
}
