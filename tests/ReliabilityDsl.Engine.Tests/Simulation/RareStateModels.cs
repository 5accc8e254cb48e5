namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Unlike systems that seldom fail, and that the exact method can solve.</summary>
internal static class RareStateModels
{
    private const string Wall = """
        component across[1..n, 1..n - 1], along[1..n - 1, 1..n] : binary(q = q)
        network wall {
          for i in 1..n { S -> p[i, 1] : 1; p[i, n] -> T : 1 }
          for i in 1..n { for j in 1..n - 1 {
            p[i, j] -- p[i, j + 1] : across[i, j]; p[j, i] -- p[j + 1, i] : along[j, i] } }
        }

        """;

    public static Dictionary<string, string> Texts { get; } = new()
    {
        ["wall"] = Wall + "param n = 6; param q = 0.08; system = maxflow(wall, S, T) >= 1",
        ["wall and valve"] = Wall + """
            param n = 4; param q = 0.001
            component valve : binary(q = 3e-12)
            system = maxflow(wall, S, T) >= 1 and valve
            """,
        ["all terminals"] = """
            component e[1..4, 1..3], f[1..3, 1..4] : binary(q = 1e-5)
            network grid {
              for i in 1..4 { for j in 1..3 { p[i, j] -- p[i, j + 1] : e[i, j]; p[j, i] -- p[j + 1, i] : f[j, i] } }
            }
            system = connected(grid)
            """,
        ["trains"] = """
            component a[1..8, 1..6] : binary(q = 0.005)
            system = max(min(a[i, j] for j in 1..6) for i in 1..8)
            """,
        ["fleet"] = """
            component g[1..40] : binary(q = 0.03)
            system = sum((1 + mod(i, 4)) * g[i] for i in 1..40) >= 65
            """,
        ["vote and trains"] = """
            component a[1..100] : binary(q = 0.05)
            component b[1..4, 1..20] : binary(q = 0.0001)
            system = sum(a[i] for i in 1..100) > 74 and max(min(b[i, j] for j in 1..20) for i in 1..4)
            """,
        ["not monotone"] = """
            component left[1..8], right[1..8] : binary(q = 0.002)
            system = abs(sum(left[i] - right[i] for i in 1..8)) <= 3
            """,
        ["pumps"] = """
            lifecycle Pump {
              state full = 2 for exponential(mean = 20000)
              state worn = 1 for weibull(shape = 2, mean = 50)
              state down = 0 for fixed(2)
            }
            component p[1..3] : Pump
            component pipe : binary(up = exponential(mean = 1e12), down = exponential(mean = 1), value = 6)
            system = min(p[1] + p[2] + p[3], pipe)
            """,
    };

    public static MultistateSystem Load(string name) => Parse(Texts[name]);

    public static MultistateSystem Parse(string text) => ReliabilityDsl.Model.Parse(text).System;
}
