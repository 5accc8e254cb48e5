namespace ReliabilityDsl.RandomModels;

/// <summary>
/// A random model of dependent components, as pieces of .rel text. The members of the array <c>c</c> take their bodies
/// from a few lifecycles, so some of them are alike. The component <c>x</c> is independent unless a body reads it.
/// </summary>
/// <param name="Shared">The declarations of the crew, the stock and the events.</param>
/// <param name="Bodies">The lines of each lifecycle.</param>
/// <param name="Members">The lifecycle of each member of <c>c</c>.</param>
/// <param name="Structure">The expression of the system.</param>
internal sealed record DependentDefinition(string[] Shared, BodyLine[][] Bodies, int[] Members, string Structure)
    : ITextDefinition
{
    public override string ToString() => string.Join('\n',
    [
        "param p = 1/2",
        "param t = 2",
        .. Shared,
        .. Members.Distinct().Order().SelectMany(PrintBody),
        .. Members.Select((body, index) => $"component c[{index + 1}] : Kind{body}"),
        "component x : binary(mttf = 3 * t, mttr = 1)",
        $"system = {Structure}",
        "",
    ]);

    /// <summary>Models with one member, one optional line or one suffix fewer. All of them are valid.</summary>
    public IEnumerable<ITextDefinition> Shrink()
    {
        for (var member = 0; Members.Length > 1 && member < Members.Length; member++)
        {
            yield return this with { Members = [.. Members[..member], .. Members[(member + 1)..]] };
        }

        foreach (var body in Members.Distinct())
        {
            foreach (var (index, line) in Bodies[body].Index())
            {
                foreach (var simpler in line.Simplify())
                {
                    BodyLine[][] bodies = [.. Bodies];
                    bodies[body] = [.. Bodies[body][..index], .. simpler, .. Bodies[body][(index + 1)..]];
                    yield return this with { Bodies = bodies };
                }
            }
        }
    }

    private string[] PrintBody(int body) =>
        [$"lifecycle Kind{body} {{", .. Bodies[body].Select(line => $"  {line.Text}{line.Speed}{line.Using}"), "}"];
}

/// <summary>One line of a lifecycle. Each suffix is empty, or begins with a space.</summary>
internal sealed record BodyLine(string Text, string Speed = "", string Using = "", bool IsOptional = false)
{
    /// <summary>The lines that can replace it.</summary>
    public IEnumerable<BodyLine[]> Simplify()
    {
        if (IsOptional)
        {
            yield return [];
        }

        if (Speed.Length > 0)
        {
            yield return [this with { Speed = "" }];
        }

        if (Using.Length > 0)
        {
            yield return [this with { Using = "" }];
        }
    }
}
