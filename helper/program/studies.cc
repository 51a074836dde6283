// SPDX-License-Identifier: GPL-2.0-only

#include "studies.h"

#include "../../model/io/text-file.h"

namespace ns3::streaming
{

Experiment
Study::MakeExperiment() const
{
    Experiment experiment;
    for (const std::string& flag : Split(flags, ' '))
    {
        experiment.settings.Set(flag.substr(0, flag.find('=')), flag.substr(flag.find('=') + 1));
    }
    experiment.SetSweep(sweep);
    experiment.runs = runs;
    experiment.study = name;
    return experiment;
}

const std::vector<Study>&
GetStudies()
{
    static const std::vector<Study> studies{};
    return studies;
}

const Study*
FindStudy(const std::string& name)
{
    for (const Study& study : GetStudies())
    {
        if (study.name == name)
        {
            return &study;
        }
    }
    return nullptr;
}

} // namespace ns3::streaming
