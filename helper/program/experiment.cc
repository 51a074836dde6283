// SPDX-License-Identifier: GPL-2.0-only

#include "experiment.h"

#include "../../model/io/text-file.h"
#include "flags.h"

#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

#include <algorithm>

namespace ns3::streaming
{

namespace
{

constexpr uint64_t MOST_POINTS = 100'000;

/// @return whether a name has the form of one of ns-3's own attributes or global values
bool
BelongsToNs3(const std::string& name)
{
    return name.find("::") == name.npos
               ? !FindFlag(name) && std::isupper(static_cast<unsigned char>(name[0]))
               : name.rfind("ns3::", 0) == 0 && name.rfind("ns3::streaming::", 0) != 0;
}

/// @return the values of `cache=lazy;buffer+sharing=srb+unicast` by their settings' keys
std::map<std::string, std::string>
ParseBaseline(const Experiment& experiment)
{
    std::map<std::string, std::string> wanted;
    for (const std::string& part : Split(experiment.baseline, ';'))
    {
        const std::size_t equals = part.find('=');
        const std::vector<std::string> names = Split(part.substr(0, equals), '+');
        const std::string text = equals == part.npos ? "" : part.substr(equals + 1);
        const std::vector<std::string> values =
            names.size() == 1 ? std::vector{text} : Split(text, '+');
        if (equals == part.npos || names.size() != values.size())
        {
            throw InputError("--baseline: '" + part + "' is not NAME=VALUE");
        }
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            if (!experiment.Varies(names[i]))
            {
                throw InputError("--baseline: the sweep does not vary " + names[i]);
            }
            if (!wanted.emplace(Settings::GetKey(names[i]), values[i]).second)
            {
                throw InputError("--baseline: " + names[i] + " is given twice");
            }
        }
    }
    return wanted;
}

/// @return the one step with the wanted values, or else the one that also keeps the others of `own`
std::size_t
FindBaselineStep(const Experiment::Axis& axis,
                 std::size_t own,
                 const std::map<std::string, std::string>& wanted)
{
    std::vector<std::size_t> matches;
    for (std::size_t step = 0; step < axis.steps.size(); ++step)
    {
        bool hasWanted = true;
        bool keepsOthers = true;
        for (std::size_t i = 0; i < axis.names.size(); ++i)
        {
            const auto value = wanted.find(Settings::GetKey(axis.names[i]));
            const bool isNamed = value != wanted.end();
            hasWanted = hasWanted && (!isNamed || axis.steps[step][i] == value->second);
            keepsOthers = keepsOthers && (isNamed || axis.steps[step][i] == axis.steps[own][i]);
        }
        if (hasWanted && keepsOthers)
        {
            return step;
        }
        if (hasWanted)
        {
            matches.push_back(step);
        }
    }
    if (matches.size() != 1)
    {
        std::vector<std::string> steps(axis.steps.size());
        std::transform(axis.steps.begin(), axis.steps.end(), steps.begin(), [](const auto& values) {
            return Join(values, "+");
        });
        throw InputError("--baseline: it must name one of the sweep's " + Join(axis.names, "+") +
                         '=' + Join(steps, ","));
    }
    return matches.front();
}

} // namespace

void
Experiment::Set(Settings& target,
                const std::string& name,
                const std::string& value,
                bool fromOtherNs3)
{
    try
    {
        target.Set(name, value);
    }
    catch (const InputError&)
    {
        if (!fromOtherNs3 || !BelongsToNs3(name))
        {
            throw;
        }
        lacking.insert(name);
    }
}

void
Experiment::SetSweep(const std::string& text, bool fromOtherNs3)
{
    axes.clear();
    for (const std::string& part : Split(text, ';'))
    {
        if (part.empty())
        {
            continue;
        }
        const std::size_t equals = part.find('=');
        if (equals == part.npos)
        {
            throw InputError("--sweep: '" + part + "' is not NAME=VALUE,VALUE...");
        }
        Axis axis{Split(part.substr(0, equals), '+'), {}};
        for (const std::string& name : axis.names)
        {
            if (Settings::GetKey(name) == "RngRun")
            {
                throw InputError("--sweep: --runs varies RngRun");
            }
            if (Varies(name) || std::count(axis.names.begin(), axis.names.end(), name) > 1)
            {
                throw InputError("--sweep: " + name + " is varied twice");
            }
        }
        for (const std::string& step : Split(part.substr(equals + 1), ','))
        {
            const std::vector<std::string> values =
                axis.names.size() == 1 ? std::vector{step} : Split(step, '+');
            if (step.empty() || values.size() != axis.names.size())
            {
                throw InputError("--sweep: '" + step + "' is not a value for " +
                                 Join(axis.names, "+"));
            }
            if (std::count(axis.steps.begin(), axis.steps.end(), values) > 0)
            {
                throw InputError("--sweep: '" + step + "' is given twice");
            }
            for (std::size_t i = 0; i < values.size(); ++i)
            {
                Settings trial;
                Set(trial, axis.names[i], values[i], fromOtherNs3);
            }
            axis.steps.push_back(values);
        }
        axes.push_back(axis);
        if (GetPointCount() > MOST_POINTS)
        {
            throw InputError("--sweep: it has more than the limit of " +
                             std::to_string(MOST_POINTS) + " points");
        }
    }
}

std::string
Experiment::GetSweep() const
{
    std::vector<std::string> parts;
    for (const Axis& axis : axes)
    {
        std::vector<std::string> steps(axis.steps.size());
        std::transform(axis.steps.begin(), axis.steps.end(), steps.begin(), [](const auto& values) {
            return Join(values, "+");
        });
        parts.push_back(Join(axis.names, "+") + "=" + Join(steps, ","));
    }
    return Join(parts, ";");
}

uint64_t
Experiment::FindBaseline(uint64_t point) const
{
    const std::map<std::string, std::string> wanted = ParseBaseline(*this);
    const std::vector<std::size_t> steps = GetSteps(point);
    uint64_t found = 0;
    for (std::size_t i = 0; i < axes.size(); ++i)
    {
        found = found * axes[i].steps.size() + FindBaselineStep(axes[i], steps[i], wanted);
    }
    return found;
}

uint64_t
Experiment::GetPointCount() const
{
    uint64_t count = 1;
    for (const Axis& axis : axes)
    {
        count *= axis.steps.size();
    }
    return count;
}

std::vector<std::size_t>
Experiment::GetSteps(uint64_t point) const
{
    std::vector<std::size_t> steps(axes.size());
    for (std::size_t i = axes.size(); i-- > 0; point /= axes[i].steps.size())
    {
        steps[i] = point % axes[i].steps.size();
    }
    return steps;
}

std::vector<std::string>
Experiment::GetVariedNames() const
{
    std::vector<std::string> names;
    for (const Axis& axis : axes)
    {
        names.insert(names.end(), axis.names.begin(), axis.names.end());
    }
    return names;
}

std::vector<std::string>
Experiment::GetVariedValues(uint64_t point) const
{
    const std::vector<std::size_t> steps = GetSteps(point);
    std::vector<std::string> values;
    for (std::size_t i = 0; i < axes.size(); ++i)
    {
        values.insert(values.end(), axes[i].steps[steps[i]].begin(), axes[i].steps[steps[i]].end());
    }
    return values;
}

bool
Experiment::Varies(const std::string& name) const
{
    const std::vector<std::string> names = GetVariedNames();
    return std::any_of(names.begin(), names.end(), [&name](const std::string& other) {
        return Settings::GetKey(other) == Settings::GetKey(name);
    });
}

std::set<std::string>
Experiment::GetInputFiles() const
{
    std::set<std::string> paths;
    for (uint64_t point = 0; point < GetPointCount(); ++point)
    {
        const Settings atPoint = GetSettings(point, 0);
        for (const Flag& flag : GetFlags())
        {
            if (flag.IsFile(atPoint.Get(flag.name)))
            {
                paths.insert(atPoint.Get(flag.name));
            }
        }
    }
    return paths;
}

Settings
Experiment::GetSettings(uint64_t point, uint64_t run) const
{
    Settings result = settings;
    const std::vector<std::string> names = GetVariedNames();
    const std::vector<std::string> values = GetVariedValues(point);
    for (std::size_t i = 0; i < names.size(); ++i)
    {
        if (lacking.count(names[i]) == 0)
        {
            result.Set(names[i], values[i]);
        }
    }
    result.Set("RngRun", std::to_string(ParseCount(settings.Get("RngRun")) + run));
    return result;
}

} // namespace ns3::streaming
