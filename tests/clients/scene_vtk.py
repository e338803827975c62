"""Textured, shiny and translucent surfaces, wide lines and text. VTK_DEFAULT_OPENGL_WINDOW picks the way in."""

import re

import numpy as np
import vtkmodules.vtkRenderingFreeType
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (both register the classes that draw)
from scene import HEIGHT, WIDTH, Pixels, finish, pattern
from vtkmodules import vtkFiltersSources as sources
from vtkmodules import vtkRenderingCore as rendering
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

renderer = rendering.vtkRenderer(background=(0.1, 0.1, 0.2), background2=(0.4, 0.5, 0.7), gradient_background=True)
image = vtkImageData(dimensions=(256, 256, 1))
image.point_data.SetScalars(numpy_to_vtk(pattern()[..., :3].reshape(-1, 3), deep=True))
texture = rendering.vtkTexture(input_data=image, interpolate=True, mipmap=True)


def add(source: vtkAlgorithm, position: tuple[float, ...], **look: object) -> rendering.vtkActor:
    mapper = rendering.vtkPolyDataMapper(input_connection=source.output_port)
    actor = rendering.vtkActor(mapper=mapper, position=position, property=rendering.vtkProperty(**look))
    renderer.AddActor(actor)
    return actor


add(sources.vtkPlaneSource(origin=(-2, 0, 2), point1=(2, 0, 2), point2=(-2, 0, -2)), (0, -0.6, 0)).texture = texture
ball = sources.vtkSphereSource(radius=0.6, theta_resolution=64, phi_resolution=64)
add(ball, (-1.1, 0, 0), color=(0.9, 0.3, 0.2), specular=0.6, specular_power=40)
add(ball, (0, 0, 0.9), color=(0.3, 0.9, 0.5), opacity=0.5)
add(sources.vtkConeSource(resolution=12), (1.1, 0, 0), color=(0.9, 0.8, 0.2))
add(sources.vtkOutlineSource(bounds=(-0.5, 0.5) * 3), (0, 0.2, -1), line_width=3)
renderer.AddViewProp(rendering.vtkTextActor(input="Quick zephyrs blow", position=(12, 450)))
rendering.vtkLightKit().AddLightsToRenderer(renderer)
renderer.active_camera.position = (1.5, 3, 5.5)
renderer.ResetCameraClippingRange()

window = rendering.vtkRenderWindow(size=(WIDTH, HEIGHT), off_screen_rendering=True)
window.AddRenderer(renderer)
frame = vtkUnsignedCharArray()


def draw() -> Pixels:
    window.Render()
    window.GetPixelData(0, 0, WIDTH - 1, HEIGHT - 1, 1, frame, 0)
    return np.asarray(vtk_to_numpy(frame)).reshape(HEIGHT, WIDTH, 3)[::-1]


draw()
finish(re.findall("renderer string: *(.*)", window.ReportCapabilities())[0], draw)
