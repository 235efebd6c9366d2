"""Text as other programs print it and people type it, with the matrix that it means."""

import numpy as np

K = np.array([[2.0, -1], [-3, 4]])
BAND = np.array([[4.0, 1, 0], [2, 5, 1], [0, 3, 6]])
MARKOV = np.array([[0.5, 0.25, 0.25], [0.5, 0, 0.5], [0.25, 0.75, 0]])
WAVES = np.array([[1 + 2j, 0.5 - 1j], [3, 1.25 + 0.5j]])
SPIN = np.array([[0, -1j], [1j, 0]])
HALVES = np.array([[0.5, -0.75j], [0.25 + 0.5j, 1.5j]])

PLAIN = "2 -1\n-3 4\n"
FLAT, NESTED, BRACES = "[2 -1; -3 4]", "[[2, -1], [-3, 4]]", "{{2, -1}, {-3, 4}}"
LATEX = "\\begin{pmatrix} 2 & -1 \\\\ -3 & 4 \\end{pmatrix}"
LITERALS = [FLAT, NESTED, BRACES, LATEX, "[\n2 -1\n-3 4\n]", "[[ 2 -1]\n [-3  4]]"]

SPELLINGS_OF_K = [
    *LITERALS,
    # MATLAB, Octave and Scilab
    f">> K = {FLAT}\n\nK =\n\n     2    -1\n    -3     4\n\n>> ",
    f">> K = {FLAT};\n>> eig(K)",
    ">> K = inv([4 1; 3 2] / 5)\nK =\n   2  -1\n  -3   4\n",
    f"clear; clc\nn = 2;\nK = {FLAT}; % stiffness\n[V, D] = eig(K)\n",
    f"{FLAT} % K",
    "K = [2, -1; ...\n     -3, ...\n 4];",
    "K = [2 -1; % 1\n -3 4]; % 2",
    "K = [[2 -1]; [-3 4]]",
    f"K = sparse(double({FLAT}));",
    "K =\n\n  2\N{MULTIPLICATION SIGN}2 int32 matrix\n\n" + PLAIN,
    "K =\n\n   1.0e-03 *\n\n   2000  -1000\n  -3000   4000\n",
    "K = 1.0e+01 *\n 0.2000 -0.1000\n -0.3000 0.4000\n",
    "ans =\n Column 1:\n\n 2\n -3\n\n Column 2:\n\n -1\n 4\n",
    "--> K\n K  =\n   1.0D+01  *\n\n column 1\n 0.2\n -0.3\n column 2\n -0.1\n 0.4\n-->",
    # Python
    f"import numpy as np\nK = np.array({NESTED}, dtype=float)\nprint(np.linalg.eigvals(K))",
    "K = np.array(\n    [\n        [2, -1],  # first\n        [-3, 4],\n    ],\n    np.int8,\n)",
    f">>> K = np.array([[2, -1],\n...               [-3, 4]])\n>>> K\narray({NESTED})",
    ">>> K = np.array([[2, -1],\n...               [-3, 4]])",
    f">>> -np.array([[-2, 1], [3, -4]])\narray({NESTED})\n>>> ",
    "In [12]: K\nOut[12]: \narray([[ 2., -1.],\n       [-3.,  4.]], dtype=float32)",
    f"K: {NESTED}",
    f"The matrix is\n{NESTED}\nDone.",
    f"[{NESTED}]",
    "[[np.float64(2.0), np.float64(-1.0)], [np.float64(-3.0), np.float64(4.0)]]",
    "tensor([[ 2., -1.],\n        [-3.,  4.]], device='cuda:0', dtype=torch.float64,\n"
    "       grad_fn=<MmBackward0>)",
    "tf.Tensor(\n[[ 2. -1.]\n [-3.  4.]], shape=(2, 2), dtype=float32)",
    f"Array({NESTED}, dtype=int32, weak_type=True)",
    "Matrix([\n[ 2, -1],\n[-3,  4]])",
    "⎡2   -1⎤\n⎢      ⎥\n⎣-3  4 ⎦",
    "     a    b\na  2.0 -1.0\nb -3.0  4.0\n\n[2 rows x 2 columns]",
    "   0  1\n0  2 -1\n1 -3  4",
    '[["a", "b"], [2, -1], [-3, 4]]',
    '[["2", "-1"], ["-3", "4"]]',
    # R
    "> K\n     [,1] [,2]\n[1,]    2   -1\n[2,]   -3    4\n> ",
    "[[1]]\n     [,1] [,2]\n[1,]    2   -1\n[2,]   -3    4\n",
    "            (Intercept) log(x)\n(Intercept) 2 -1\nlog(x) -3 4\n",
    "K <- matrix(c(2, -3, -1, 4), nrow = 2)",
    "K <- matrix(c(\n 2, -1,\n -3, 4\n), 2, 2, byrow = TRUE)",
    # Julia, Mathematica, Maple, Maxima, Sage and C
    "julia> K\n2\N{MULTIPLICATION SIGN}2 adjoint(::Matrix{Int64}) with eltype Int64:\n" + PLAIN,
    f"K = Float64{FLAT}",
    "Out[3]= {{2., -1.}, {-0.3*^1, 40*10^-1}}",
    f"K = {BRACES} // MatrixForm",
    f"MatrixForm[{BRACES}]",
    f"K := Matrix(2, 2, {NESTED}, datatype = float[8]);",
    "(%i1) K: matrix([2, -1], [-3, 4])$",
    f"sage: matrix(QQ, {NESTED})",
    "[ 2 -1]\n[-3  4]",
    f"/* by hand */\nconst double K[2][2] = {BRACES}; // Stiffness",
    "K = (\n2 -1\n-3 4\n)",
    # LaTeX
    f"$$ \\mathbf{{K}}_1 = {LATEX}. $$",
    f"The stiffness is\n\\begin{{equation}}\nK =\n{LATEX}\n\\label{{k}}\n\\end{{equation}}\nhere.",
    "\\left[\\begin{array}{rr}2 & - 1\\\\[2pt]-\\frac{6}{2} & 0.4 \\cdot 10^{1}\\\\"
    "\\end{array}\\right]",
    # Tables
    "| | a | b |\n|:-|-:|-:|\n| a | 2 | -1 |\n| b | -3 | 4 |",
    "+----+----+\n|  2 | -1 |\n+----+----+\n| -3 |  4 |\n+----+----+",
    "┌────┬────┐\n│ a  │ b  │\n╞════╪════╡\n│  2 │ -1 │\n│ -3 │  4 │\n└────┴────┘",
    "> 2 -1\n> -3 4",
]

TITLES = [
    "Stiffness matrix (N/m)",
    "K [kN/m]",
    "K =",
    "dt = 0.01",
    "E = 2.1*10^5 MPa",
    "Table 3: run 2 of 5",
    "Laplacian on a 10 x 10 grid",
    "Matrix K (2x2)",
    "Stiffness in 10^3 N/m",
    "Load factor 1.5",
    "a) the first case",
    "*** Results ***",
    "**Results**",
    "--- K ---",
    "Results -----",
    "2024-01-02",
    "1/2/2024",
    "Saved from C:\\data\\",
    "Written in C++",
    "Computing ...",
    "Smith et al. [12]",
    "$ cat K.txt",
    "刚度矩阵",
]
FOOTERS = [
    "Source: Smith (2020), p. 12",
    "* provisional",
    "** p < 0.01",
    "- end -",
    "K is not symmetric.",
    "det(K) = 5",
    "Elapsed time is 0.25 seconds.",
    "(all values rounded)",
    "Page 1/2 of the report",
]
LABELS = [  # a corner and two labels
    ("", "-x", "+x"),
    ("", "1/2", "3/2"),
    ("", "-1", "1"),
    ("", "sqrt(a)", "b^2"),
    ("age", "0-4", "85+"),
    ("x", "y", "pi"),
    ("K", "u1", "u2"),
    ("H", "1s", "2s"),
    ("from/to", "BBB+", "BBB-"),
    ("i\\j", "1", "2"),
    ("zone", "205", "101"),
    ("Variable", "GDP (%)", "log(x)"),
    ("Date", "1/2/2024", "2/2/2024"),
]

READ = [
    *((text, K) for text in SPELLINGS_OF_K),
    *((f"{title}\n{PLAIN}", K) for title in TITLES),
    *((f"K =\n{PLAIN}{footer}", K) for footer in FOOTERS),
    *((f"{c},{p},{q}\n{p},2,-1\n{q},-3,4\n", K) for c, p, q in LABELS),
    ("x,x^2\n2,-1\n-3,4", K),
    ("Na+ Cl-\n" + PLAIN, K),
    ("x10 x100\n" + PLAIN, K),
    ("n = 2\na 2 -1\nb -3 4", K),
    ("1/2 1/4 1/4\n1/2 0 0.5\n1/4 0.75 0\n", MARKOV),
    ("[1//2 1//4 1//4; 1//2 0//1 1//2; 1//4 3//4 0//1]", MARKOV),
    ("1 / 2, 1./4, 1.0/4.0\n1\N{FRACTION SLASH}2, 0, 2/4\n1/4, 3/4, 0", MARKOV),
    ("[[Fraction(1, 2), 0.25, 0.25], [Rational(1, 2), 0, 0.5], [0.25, 0.75, 0]]", MARKOV),
    ("3×3 Tridiagonal{Int64, Vector{Int64}}:\n 4 1 ⋅\n 2 5 1\n ⋅ 3 6", BAND),  # noqa: RUF001
    ("Columns 1 through 2\n4 1\n2 5\n0 3\nColumn 3\n0\n1\n6\nDone", BAND),
    (str(WAVES), WAVES),
    (repr(WAVES), WAVES),
    ("1.0e+02 *\n0.01 + 0.02i  0.005 - 0.01i\n0.03 + 0.00i  0.0125 + 0.005i", WAVES),
    ("{{0, -I}, {I, 0}}", SPIN),
    ("[0 -im; im 0]", SPIN),
    ("\\begin{bmatrix}0&-i\\\\i&0\\end{bmatrix}", SPIN),
    ("Matrix([[1/2, -3*I/4], [1/4 + I/2, 3*I/2]])", HALVES),
    ("{{1/2, -(3*I)/4}, {1/4 + 1/2 I, 1.5 I}}", HALVES),
    ("[1//2+0//1*im 0//1-3//4*im; 1//4+1//2*im 0//1+3//2*im]", HALVES),
    (
        "\\begin{matrix}\\frac12 & -\\frac{3 i}{4} \\\\ \\tfrac{1}{4} + \\frac{1}{2}i & 1.5i"
        "\\end{matrix}",
        HALVES,
    ),
]

# Each changes the matrix that stands at the braces.
ARITHMETIC = [
    *(f"{before}{{}}" for before in ("-", "K = -", "2", "2 ", "k ", "2 * ", "K = k*", "1/2 * ")),
    *(f"{before}{{}}" for before in ("B \\ ", "B @ ", "eye(2) - ", "K += ", "K *= ")),
    *(f"{before}\n{{}}" for before in ("-", "2", "2 *", "K = 1e3 * ...", "K = 2", "k*", "1/3")),
    *(f"{before}\n{{}}" for before in ("10^3", "sqrt(2)", "The inverse of", "\\frac{{1}}{{2}}")),
    *(f"{name}({{}})" for name in ("inv", "expm", "np.linalg.inv", "Symmetric", "inv ", "-", "f")),
    *(f"{{}}{after}" for after in ("'", ".'", ".T", "^2", "^-1", "**2", "/4", " * k", "e3", "i")),
    *(f"{{}}{after}" for after in (" + 1", " - eye(2)", ".conj()", "²", "ᵀ", " // 2", "%")),
    *(f"{{}}\n{after}" for after in ("* 2", "/ 4", "+ eye(2)", "^-1", "'", ".T", "- 2 I", "* k")),
    *(
        f"{{}}\n{after}"
        for after in ("x 10^3", "times 2", "%*% B", "|> inv", "\N{DIVISION SIGN} 8")
    ),
    *(f"K = {{}};\n{code}" for code in ("K = K / 2;", "K(1, 1) = 5;", "K *= 2", "B = inv(K)")),
    *(f"K = {{}}; {code}" for code in ("K[0, 0] = 5", "K = K'", "2 * K", "K.T", "eig(K^2)")),
    "inv(\n{}\n)",
    "Inverse[{}]",
    "np.array({}) * 2",
    "np.array({}, dtype=bool)",
    "np.array({}, dtype=np.uint8)",
    "np.array({}).reshape(4, 1)",
    "Matrix({}, shape = symmetric)",
    "Matrix(3, 3, {})",
    "K(1:2, 1:2) = {}",
    "{0}\n{0}",
    "K = {0}\nM = {0}",
    "[{0}, {0}]",
]

# Each with a part of its message.
REFUSED = [
    *(
        (f"{title}\n{PLAIN}", "line 1")
        for title in (
            *("-", "K = 2 *", "K = -", "1e3 x", "10^3", "inv(", "K = 1e3 * [", "sqrt(2) pi", "..."),
            *("All values times 1000", "Scale factor: 1e-3", "K (x 10^3)", "scale = 0.001"),
            *("10³ \N{MULTIPLICATION SIGN}", "\N{MULTIPLICATION SIGN}10⁻³", "10% 20%"),
        )
    ),
    *(
        (f"K =\n{PLAIN}{footer}", "line 4|lines 2 to 4")
        for footer in ("* 1e3", "/ 4", "x 1000", "1.0e+03 *", "K = 2 * K", "⋮ ⋮", f"M = {FLAT}")
    ),
    ("1.0e+03 *\nB =\n" + PLAIN, "line 1: a common factor"),
    ("1.0e+03 *\n1/2 1\n1 1", "line 2, cell 1"),
    ("[10^3 -10^3; -10^3 2000]", "line 1, cell 1"),
    ("10^3 -10^3\n-10^3 2000", "line 2: '-10\\^3'"),
    ("sqrt(2) pi pi\nsqrt(3) 1 2\nsqrt(5) 3 4", "line 2: 'sqrt"),
    ("50% 25% 25%\n50% 0 0.5\n25% 0.75 0", "line 2: '50%'"),
    ("½ ¼ ¼\n½ 0 0.5\n¼ 0.75 0", "line 2"),
    ("2k k k\nk 1 2\nk 3 4", "line 1: '2k'"),
    ("k -k 0\n-k 1 2\nm 3 4", "line 2: '-k'"),
    ("a+b c\nc 1", "line 1: 'a\\+b'"),
    ("a b b\nb 1 2\nb 2 1", "line 1"),
    ("a 1 2\nb 3 4\nc 5 6", "3 x 2"),
    ("1 2 a\n3 4 b\na b c", "line 3"),
    ("1 0 sqrt(2)\n0 1 sqrt(2)\nsqrt(2) sqrt(2) pi", "line 1: 'sqrt"),
    ("- 1 2\n- 3 4", "line 1: '-'"),
    ("x -1 0\n-1 2 -1\n0 -1 2", "cell 1: 'x' is not a number"),
    ("2O 1 2\n1 5 6\n2 6 7", "cell 1: '2O' is not a number"),
    (",3\n3,5", "cell 1: the cell is empty"),
    ("10 % 20 %\n30 % 40 %", "line 1"),
    ("1 2\n3 4 // 5", "line 2"),
    ("1/0 1\n1 1", "cell 1: '1/0'"),
    ("1 1/2i\n1 1", "line 1, cell 2"),
    ("1\t1/1,000\n1\t1", "line 1, cell 2"),
    ("1 2\n3 -(1,2)", "line 2, cell 2"),
    ("1 2\n3 1" + "0" * 400 + "/3", "beyond the range"),
    (f"{NESTED} % 2", "line 1"),
    (f"{BRACES} // Inverse", "line 1"),
    ("[k 1; 1 2]", "line 1, cell 1"),
    ("[a b c; d 1 2; e 3 4]", "line 1, cell 1"),
    ("[1 - 2 3; 4 5 6; 7 8 9]", "line 1, cell 2"),
    ("[I 0; 0 I]", "line 1, cell 1"),
    ("[[1, 2] [3, 4]]", "may be a column"),
    ("[[1; 2] [3; 4]]", "may be a column"),
    ("[[1, 2], [], [3, 4]]", "a row is empty"),
    ("[[1, 2], 2 * [3, 4]]", "expected a row"),
    ("[[1//2, 0], [0, 1]]", "line 1"),
    ("[1 2;;; 3 4]", "line 1: ;;"),
    ("[[(1, 2), (3, 4)], [(5, 6), (7, 8)]]", "line 1"),
    (str(np.arange(16).reshape(2, 2, 4).tolist()), "more dimensions"),
    (str(np.arange(16).reshape(2, 2, 4)), "more dimensions"),
    ("[[[1], [2]], [[3], [4]]]", "more dimensions"),
    ("array([1, 2,\n       3, 4])", "1 x 4"),
    ("np.array([[1.5, 2], [3, 4]], dtype=int)", "integers"),
    ("matrix(c(1, 2), 2, 2)", "n \\* n numbers"),
    ("<<1, 2> | <3, 4>>", "line 1"),
    (LATEX.replace("pmatrix", "vmatrix"), "line 1"),
    (f"\\left| {LATEX} \\right|", "line 1"),
    (f"K = \\alpha\n{LATEX}", "line 1"),
    (f"{LATEX}\nB", "line 2"),
    ("\\begin{matrix}2\\frac{1}{2} & 0\\\\0 & 1\\end{matrix}", "line 1, cell 1"),
    (str(np.eye(40)), "left out"),
    (repr(np.eye(40)), "left out"),
    ("1 2 … 3\n4 5 … 6\n⋮ ⋮ ⋱ ⋮\n7 8 … 9", "left out"),
    ("1 2 ...\n3 4 ...\n...", "left out"),
    ("Columns 3 and 4\n1 2\n3 4\n5 6\nColumn 5\n1\n2\n3", "line 1: expected column 1"),
    ("Column 1\n1\n2\nColumn 2\n3", "line 4: expected 2 rows"),
    ("Column 1\n1\n2\nColumn 2\n3\n4\n5", "line 4: expected 2 rows"),
    ("A(:,:,1) =\n1 2\n3 4\nA(:,:,2) =\n5 6\n7 8", "lines 2 to 6"),
    (">>> a\n1 2\n>>> b\n3 4", "line 3"),
    (f">> K = {FLAT};\n>> det(K)\nans =\n 5", "line 1"),
    ("$A\n [,1] [,2]\n[1,] 2 -1\n[2,] -1 2\n$B\n[1,] 4 1 0\n[2,] 2 5 1\n[3,] 0 3 6", "line 3"),
    ("A =\n (1,1) 5\n (2,2) 3", "line 2: this lists entries"),
    ("  (0, 0)\t5.0\n  (1, 1)\t3.0", "line 1: this lists entries"),
    ("row,col,value\n1,1,5\n2,2,3\n3,3,1", "this lists entries"),
]
