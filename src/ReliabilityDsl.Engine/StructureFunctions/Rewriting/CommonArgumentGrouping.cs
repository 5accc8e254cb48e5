namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Groups modules that always occur together, only in Min gates or only in Max gates, into one new module. For example,
/// min(a, b, c) and min(a, b, d) become min(g, c) and min(g, d), where g = min(a, b).
/// </summary>
internal static class CommonArgumentGrouping
{
    public static GateGraph Run(GateGraph graph)
    {
        // In a tree, only a constant can keep the operands of a gate from being one group already.
        if (!graph.HasSharedGates && !graph.Gates.Exists(HasSeveralOperandsAndConstant))
        {
            return graph;
        }

        var isModule = graph.FindModules();
        var groupOf = PartitionByParents(graph);
        var members = graph.Gates.FindAll(
            gate => isModule[gate.Id] && !gate.IsConstant && groupOf[gate.Id].ParentKind is not null);
        members.ForEach(gate => groupOf[gate.Id].MemberCount++);
        members.RemoveAll(gate => !groupOf[gate.Id].IsWorthGrouping);
        if (members.Count == 0)
        {
            return graph;
        }

        var isMember = new bool[isModule.Length];
        members.ForEach(gate => isMember[gate.Id] = true);
        return graph.Rewrite((factory, gate, copies) =>
        {
            var operands = new List<Gate>();
            for (var i = 0; i < copies.Length; i++)
            {
                var id = gate.Operands[i].Id;
                if (!isMember[id])
                {
                    operands.Add(copies[i]);
                }
                else if (groupOf[id].MemberCopies.Count < groupOf[id].MemberCount)
                {
                    groupOf[id].MemberCopies.Add(copies[i]);
                }
            }

            // The first parent creates the new module. It is added once for each member, and the factory drops repeats.
            foreach (var member in Array.FindAll(gate.Operands, operand => isMember[operand.Id]))
            {
                var group = groupOf[member.Id];
                operands.Add(group.Module ??= factory.Nary(gate.Kind, [.. group.MemberCopies]));
            }

            return factory.WithOperands(gate, [.. operands]);
        });
    }

    private static bool HasSeveralOperandsAndConstant(Gate gate) =>
        gate is { Kind: GateKind.Min or GateKind.Max, Operands: [_, _, .., { IsConstant: true }] };

    // Partition refinement: each gate splits every group into its operands and the rest. The result is by gate id.
    private static Group[] PartitionByParents(GateGraph graph)
    {
        var withoutParents = new Group(parentKind: null, maxParentOperands: 0);
        var groupOf = new Group[graph.FanOut.Length];
        Array.Fill(groupOf, withoutParents);
        foreach (var gate in graph.Gates)
        {
            foreach (var operand in gate.Operands)
            {
                var old = groupOf[operand.Id];
                if (old.LastSplitBy != gate)
                {
                    var hasOneParentKind = gate.Kind is GateKind.Min or GateKind.Max
                        && (old == withoutParents || old.ParentKind == gate.Kind);
                    old.LastSplitBy = gate;
                    old.SplitOff = new Group(
                        hasOneParentKind ? gate.Kind : null, Math.Max(old.MaxParentOperands, gate.Operands.Length));
                }

                groupOf[operand.Id] = old.SplitOff!;
            }
        }

        return groupOf;
    }

    /// <summary>A set of gates that have the same parents among the gates visited so far.</summary>
    private sealed class Group(GateKind? parentKind, int maxParentOperands)
    {
        /// <summary>Min if all parents are Min gates, Max if all are Max gates, and otherwise null.</summary>
        public GateKind? ParentKind => parentKind;

        /// <summary>The largest number of operands of any parent.</summary>
        public int MaxParentOperands => maxParentOperands;

        public Gate? LastSplitBy { get; set; }

        /// <summary>The new group of the gates that are operands of <see cref="LastSplitBy"/>.</summary>
        public Group? SplitOff { get; set; }

        /// <summary>The number of modules in the group.</summary>
        public int MemberCount { get; set; }

        /// <summary>Whether the group has several members, and some parent also has other operands.</summary>
        public bool IsWorthGrouping => MemberCount >= 2 && MemberCount != MaxParentOperands;

        public List<Gate> MemberCopies => field ??= [];

        public Gate? Module { get; set; }
    }
}
