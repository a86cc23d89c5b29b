// Times Camber's fuzzy engine and fuzzylite on the inputs of a table. fuzzylite gets the coarsest resolution
// at which it is within 0.1 % of the range of each output's column. Prints nanoseconds an inference: ours,
// then theirs.
#include <camber/fuzzy.h>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <fl/Headers.h>
#include <fstream>
#include <memory>
#include <sstream>

using Row = std::vector<double>;

static std::vector<Row> read_rows(const char *path)
{
    std::ifstream file(path);
    std::vector<Row> rows;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);) {
        std::istringstream cells(line);
        rows.emplace_back();
        for (std::string cell; std::getline(cells, cell, ',');)
            rows.back().push_back(std::stod(cell));
    }
    return rows;
}

static void infer(fl::Engine &engine, const Row &row)
{
    for (size_t i = 0; i < engine.numberOfInputVariables(); i++)
        engine.getInputVariable(i)->setValue(row[i]);
    engine.process();
}

static bool is_accurate(fl::Engine &engine, const std::vector<Row> &rows)
{
    for (size_t i = 0; i < engine.numberOfOutputVariables(); i++) {
        double low = INFINITY, high = -INFINITY, worst = 0;
        for (const Row &row : rows) {
            infer(engine, row);
            double wanted = row[engine.numberOfInputVariables() + i];
            low = std::fmin(low, wanted);
            high = std::fmax(high, wanted);
            worst = std::fmax(worst, std::fabs(engine.getOutputVariable(i)->getValue() - wanted));
        }
        if (worst > (high - low) / 1000)
            return false;
    }
    return true;
}

template <typename Work> static double nanoseconds(const std::vector<Row> &rows, Work work)
{
    double least = INFINITY;
    for (int round = 0; round < 20; round++) {
        std::clock_t start = std::clock();
        for (size_t i = 0; i < 10 * rows.size(); i++)
            work(rows[i % rows.size()]);
        least = std::fmin(least, double(std::clock() - start) / CLOCKS_PER_SEC * 1e8 / rows.size());
    }
    return least;
}

int main(int count, char **arguments)
{
    cmb_error error = {};
    cmb_fuzzy *ours = count == 3 ? cmb_fuzzy_read(arguments[1], &error) : nullptr;
    if (!ours)
        return 2;
    std::vector<Row> rows = read_rows(arguments[2]);
    std::unique_ptr<fl::Engine> theirs(fl::FisImporter().fromFile(arguments[1]));
    for (int resolution = 10; resolution < 10000; resolution += resolution / 4) {
        for (fl::OutputVariable *output : theirs->outputVariables())
            if (auto *integral = dynamic_cast<fl::IntegralDefuzzifier *>(output->getDefuzzifier()))
                integral->setResolution(resolution);
        if (is_accurate(*theirs, rows))
            break;
    }
    Row outputs(cmb_fuzzy_output_count(ours));
    std::printf("%f ", nanoseconds(rows, [&](const Row &row) {
                    cmb_fuzzy_evaluate(ours, row.data(), outputs.data());
                }));
    std::printf("%f\n", nanoseconds(rows, [&](const Row &row) { infer(*theirs, row); }));
    cmb_fuzzy_free(ours);
}
