#include "source/context.h"

namespace jscd {
namespace {

constexpr int kAdjacent = 8;
constexpr int kOutsideCategory = 3, kFirstSignificant = 4;
constexpr Cell kNowhere = {code::kOutside, code::kOutside};

using Categories = std::array<uint8_t, 256>;

// Codes name absolute planes; the model sees them relative to the current one.
constexpr uint8_t category(int code, int plane, bool tree) {
  if (code == code::kOutside) return kOutsideCategory;
  if (code == code::kUntested) return 0;
  if (code >= code::kTested) return code - code::kTested == plane ? 2 : 1;
  const int age = std::max(code::plane_found(code) - plane, 0);
  if (tree) return kFirstSignificant + 4 * std::min(age, 2) + (code & 3);
  const int size = age == 1 ? 1 + (code & code::kUpperHalf) : std::min(age + (age > 0), 5);
  return kFirstSignificant + 2 * size + ((code & code::kPositive) != 0);
}

struct PlaneCategories {
  Categories value, negated, tree;
};

constexpr auto kCategoriesAt = [] {
  std::array<PlaneCategories, kMostPlanes> all{};
  for (int plane = 0; plane < kMostPlanes; ++plane) {
    for (int code = 0; code < 256; ++code) {
      all[plane].value[code] = category(code, plane, false);
      all[plane].negated[code] = all[plane].value[code] ^ code::significant(code);
      all[plane].tree[code] = category(code, plane, true);
    }
  }
  return all;
}();

int sign_of(Cell cell) {
  return code::significant(cell.value) * (cell.value & code::kPositive ? 1 : -1);
}

}  // namespace

ContextReader::ContextReader(const Parser& parser) : parser_(parser) {
  constexpr int kOffsets[kNeighbours][2] = {{0, -1}, {0, 1}, {-1, 0}, {1, 0}, {-1, -1}, {-1, 1},
                                            {1, -1}, {1, 1}, {0, -2}, {0, 2}, {-2, 0},  {2, 0}};
  const std::vector<Band>& bands = parser.pyramid().bands();
  for (const Band& band : bands) {
    Surroundings near{};
    // Transposing one orientation lets both share what is learned about edges.
    const bool transposed = band.orientation == kBottomLeft;
    for (int i = 0; i < kNeighbours; ++i) {
      near.neighbours[i] = kOffsets[i][transposed] * band.stride + kOffsets[i][!transposed];
    }
    int cousins = 0, colours = 0;
    for (const Band& other : bands) {
      if (other.level != band.level || &other == &band) continue;
      if (other.channel == band.channel) near.cousins[cousins++] = &other;
      if (other.orientation == band.orientation) near.colours[colours++] = &other;
    }
    near.parent = band.parent < 0 ? nullptr : &bands[band.parent];
    near.child = band.child_count && band.orientation != kLow ? &bands[band.children[0]] : nullptr;
    surroundings_.push_back(near);
  }
}

Context ContextReader::for_question() const {
  const Parser::Cursor& at = parser_.cursor();
  const int among_siblings = at.among_children ? 1 + 3 * std::min<int>(at.siblings_tested, 4) +
                                                     std::min<int>(at.siblings_found, 2)
                                               : 0;
  switch (at.question) {
    case Question::kDescendants:
      return around(at.node, kDescendantsHead, 0);
    case Question::kGrandDescendants:
      return around(at.node, kGrandDescendantsHead, 0);
    case Question::kSign:
      return around(at.node, kSignHead, among_siblings);
    case Question::kRefinement:
      return around(at.node, kRefinementHead, 0);
    default:
      return around(at.node, kCoefficientHead, among_siblings);
  }
}

Context ContextReader::around(Node node, Head head, int detail) const {
  const Band& band = parser_.pyramid().band(node);
  const Surroundings& near = surroundings_[node.band];
  const Cell* cells = parser_.cells();
  const Cell* own = cells + band.cell(node.row, node.col);
  const PlaneCategories& categories = kCategoriesAt[parser_.plane()];
  // Around a known coefficient, signs count relative to its own.
  const Categories& value = sign_of(*own) < 0 ? categories.negated : categories.value;
  const Categories& tree = categories.tree;
  const bool transposed = band.orientation == kBottomLeft;
  const auto inside = [&](const Band* other, int row, int col) {
    return cells + other->cell(std::min(row, other->rows - 1), std::min(col, other->cols - 1));
  };

  Context context;
  context.head = head;
  uint8_t* slot = context.slots.data();
  const auto both = [&](Cell cell) {
    *slot++ = value[cell.value];
    *slot++ = tree[cell.tree];
  };
  // A corner of a 2x2 block and its three others, the one along the edge direction first.
  const auto block = [&](const Cell* corner, int down, int across) {
    for (const int offset :
         {0, transposed ? down : across, transposed ? across : down, down + across}) {
      *slot++ = corner ? value[corner[offset].value] : kOutsideCategory;
    }
  };

  both(*own);
  for (int i = 0; i < kAdjacent; ++i) both(own[near.neighbours[i]]);
  for (int i = kAdjacent; i < kNeighbours; ++i) *slot++ = value[own[near.neighbours[i]].value];

  const int odd_row = node.row & 1, odd_col = node.col & 1;
  const int shift = near.parent ? near.parent->child_shift() : 0;
  const Cell* parent =
      near.parent ? inside(near.parent, node.row >> shift, node.col >> shift) : nullptr;
  block(parent, parent ? (2 * odd_row - 1) * near.parent->stride : 0, 2 * odd_col - 1);
  *slot++ = parent ? tree[parent->tree] : kOutsideCategory;
  block(near.child ? inside(near.child, 2 * node.row, 2 * node.col) : nullptr,
        near.child ? near.child->stride : 0, 1);
  for (const Band* cousin : near.cousins) {
    both(cousin ? *inside(cousin, node.row, node.col) : kNowhere);
  }
  for (const Band* colour : near.colours) {
    const Cell* other_colour = colour ? cells + colour->cell(node.row, node.col) : &kNowhere;
    both(*other_colour);
    // Whether two colour planes agree in sign depends on the local hue: ask the neighbours.
    int agreement = 0;
    if (sign_of(*other_colour) != 0 && (head == kSignHead || head == kInsignificantValueHead)) {
      for (const int offset : near.neighbours) {
        agreement += sign_of(own[offset]) * sign_of(other_colour[offset]);
      }
    }
    *slot++ = 4 + std::clamp(agreement * sign_of(*other_colour), -4, 4);
  }

  *slot++ = std::min(band.level, 7) + 8 * (band.channel > 0);
  *slot++ = 4 * band.orientation + (transposed ? 2 * odd_col + odd_row : 2 * odd_row + odd_col);
  *slot++ = 4 * band.channel + band.orientation;
  *slot++ = std::min(parser_.plane(), kCategories - 1);
  *slot = detail;
  return context;
}

}  // namespace jscd
