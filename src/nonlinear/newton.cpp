#include "nonlinear/newton.hpp"

#include "nonlinear/iteration.hpp"

namespace sdhdg {
namespace {

/// What lasts from one solve to the next.
class NewtonMethod final : public Newton {
 public:
  NewtonMethod(const Spaces &spaces, const SampledData &data, CellOperators &operators,
               ThreadPool &pool)
      : spaces_(spaces),
        space_(spaces),
        model_(spaces, data, operators, space_, pool),
        warnings_(spaces, data) {}

  [[nodiscard]] double bytes() const override {
    // The iterates, the loads, and the history of Anderson's acceleration at its longest.
    constexpr double flows = 64;
    return model_.bytes() + flows * sizeof(double) * static_cast<double>(space_.size());
  }

  NewtonResult solve(const NewtonRequest &request) override {
    is_at_solution_ = false;
    if (request.has_new_terms) model_.update();
    model_.take_loads(request.loads);
    Iteration iteration(spaces_, space_, model_, request);
    const bool is_warm =
        spaces_.cells.options.newton_reuse && !spaces_.cells.communicator.any(!is_start_);
    if (!is_warm || !iteration.resume(solution_)) iteration.start_from_rest();
    request.steps.require_accurate(iteration.defects());
    is_start_ = false;
    space_.read(request.state, solution_);
    model_.restore_momentum(solution_, request.state);
    is_start_ = true;
    return iteration.result();
  }

  FlowWarnings &warnings() override { return warnings_; }

  bool linearize_at_solution(LinearSteps &steps) override {
    if (is_at_solution_) return false;
    steps.invalidate();
    if (!model_.linearize(solution_, {})) {
      fail(SDHDG_ERROR_ILL_POSED,
           "the flow has no response, since its tangent is singular in a cell; refine the mesh");
    }
    is_at_solution_ = true;
    return true;
  }

  void forget() override { is_start_ = false; }

 private:
  const Spaces &spaces_;
  FlowSpace space_;
  LinearModel model_;
  FlowWarnings warnings_;
  Flow solution_;
  bool is_start_ = false;        // the next solve may begin from it
  bool is_at_solution_ = false;  // the tangent
};

}  // namespace

std::unique_ptr<Newton> make_newton(const Spaces &spaces, const SampledData &data,
                                    CellOperators &operators, ThreadPool &pool) {
  return std::make_unique<NewtonMethod>(spaces, data, operators, pool);
}

}  // namespace sdhdg
